using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What a valid instance may hold that its author should know about.</summary>
internal static class InstanceWarnings
{
    public static ImmutableArray<Notice> For(Instance instance, Horizon horizon, ImmutableArray<Stay> stays)
    {
        List<Notice> found = [];
        foreach ((int index, Stay stay) in stays.Index())
        {
            Vehicle vehicle = stay.Vehicle;
            void Warn(string code, string field, string what) => found.Add(new Notice(code, $"{vehicle.Id} {what}.", $"vehicles[{index}].{field}"));

            if (stay.ShareInside == 0)
            {
                Warn("outsideHorizon", "arrival", "is never plugged in during the horizon, so it stays idle and is promised nothing");
                continue;
            }

            if (vehicle.Arrival < instance.Start)
            {
                Warn("arrivedBeforeStart", "arrival", "arrived before the start and counts as arriving at the start");
            }

            if (stay.ShareInside < 1)
            {
                Warn("leavesAfterEnd", "departure", FormattableString.Invariant($"leaves after the end, so its promise is scaled to {100 * stay.ShareInside:0.#}%, the share of its stay inside the horizon"));
            }

            if (vehicle.ArrivalKwh < vehicle.MinKwh)
            {
                Warn("arrivalOutsideBand", "arrivalKwh", "arrives below its minKwh and is never taken lower than it came");
            }

            if (vehicle.ArrivalKwh > vehicle.MaxKwh)
            {
                Warn("arrivalOutsideBand", "arrivalKwh", "arrives above its maxKwh and is never taken higher than it came");
            }
        }

        bool Misses(DateTimeOffset from, DateTimeOffset until) => until <= instance.Start || horizon.PositionOf(from) >= horizon.Periods;

        foreach ((int index, _) in (instance.Station.TimedLimits ?? []).Index().Where(limit => Misses(limit.Item.Start, limit.Item.End)))
        {
            found.Add(new Notice("outsideHorizon", "This timed limit lies outside the horizon and has no effect.", $"station.timedLimits[{index}]"));
        }

        if (instance.ExpectedVehicles is { Length: > 0 } expected && expected.All(vehicle => Misses(vehicle.Arrival, vehicle.Departure)))
        {
            found.Add(new Notice("outsideHorizon", "No expected vehicle is plugged in during the horizon: move their times to the day being planned.", "expectedVehicles"));
        }

        return [.. found];
    }
}
