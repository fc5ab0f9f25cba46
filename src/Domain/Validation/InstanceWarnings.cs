using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What a valid instance may hold that its author should know about.</summary>
internal static class InstanceWarnings
{
    public static ImmutableArray<Notice> For(Lot lot) =>
    [
        .. lot.Stays.SelectMany((stay, index) => OfStay(lot, stay, index)),
        .. lot.Limits.All.SelectMany(limit => OfLimit(lot, limit)),
        .. OfPhases(lot),
        .. OfForecast(lot),
        .. OfTariff(lot),
    ];

    private static IEnumerable<Notice> OfStay(Lot lot, Stay stay, int index)
    {
        Vehicle vehicle = stay.Vehicle;
        Notice Warn(string code, string field, string what) => new(code, $"{vehicle.Id} {what}.", $"vehicles[{index}].{field}");

        if (stay.ShareInside == 0)
        {
            yield return Warn(
                "outsideHorizon", "arrival", "is never plugged in during the horizon, so it stays idle and is promised nothing");
            yield break;
        }

        if (vehicle.Arrival < lot.Instance.Start && vehicle.Carried is null)
        {
            yield return Warn("arrivedBeforeStart", "arrival", "arrived before the start and counts as arriving at the start");
        }

        if (stay.ShareInside < 1 && vehicle.DepartureKwh is null)
        {
            string share = FormattableString.Invariant($"{100 * stay.ShareInside:0.#}%, the share of its stay inside the horizon");
            yield return Warn("leavesAfterEnd", "departure", $"leaves after the end, so its promise is scaled to {share}");
        }

        if (stay.ShareInside < 1 && vehicle.DepartureKwh is not null)
        {
            yield return Warn("leavesAfterEnd", "departure", "leaves after the end, so its departureKwh is due at the end");
        }

        if (stay.ReadyEdge > stay.End)
        {
            yield return Warn("outsideHorizon", "readyBy", "has a ready charge that is due only after it leaves or the horizon ends");
        }

        if (vehicle.Backup == true && stay.DischargeKw == 0)
        {
            yield return Warn("valueIgnored", "backup", "has no maxDischargeKw, so it cannot serve as backup");
        }

        if (stay.Count > 1 && stay.LeastChargeKw + stay.LeastDischargeKw > 0)
        {
            string stepKw = Faults.Show(Math.Round(stay.Count * Math.Max(stay.LeastChargeKw, stay.LeastDischargeKw), 3));
            yield return Warn(
                "switchesTogether",
                "count",
                $"stands for {stay.Count} vehicles that start and stop together, {stepKw} kW at a time. Smaller counts allow finer plans");
        }

        if (vehicle.ArrivalKwh < vehicle.MinKwh)
        {
            yield return Warn("arrivalOutsideBand", "arrivalKwh", "arrives below its minKwh and is never taken lower than it came");
        }

        if (vehicle.ArrivalKwh > vehicle.MaxKwh)
        {
            yield return Warn("arrivalOutsideBand", "arrivalKwh", "arrives above its maxKwh and is never taken higher than it came");
        }

        if (stay.Trips is [{ Period: < 0 }, ..] && vehicle.Carried is null)
        {
            yield return Warn("outsideHorizon", "trips[0]", "sets out before the start, so that trip's energy is taken off arrivalKwh");
        }

        if (stay.Trips.Length < vehicle.Trips?.Length)
        {
            yield return Warn("outsideHorizon", $"trips[{stay.Trips.Length}]", "sets out after the end, so that trip is not charged for");
        }
    }

    private static IEnumerable<Notice> OfLimit(Lot lot, Limit limit)
    {
        foreach ((int index, _) in limit.TimedLimits.Index().Where(timed => Misses(lot, timed.Item.Start, timed.Item.End)))
        {
            string path = $"{limit.Path}.timedLimits[{index}]";
            yield return new Notice("outsideHorizon", "This timed limit lies outside the horizon and has no effect.", path);
        }

        // The other load is the same on every line.
        foreach (int sign in limit is { IsSet: true, OtherLoadKw: not null, Line: <= 1 } ? Limit.Signs : [])
        {
            bool isSolar = sign < 0 && limit.Name == Limit.SiteName;
            int[] passed = [.. Enumerable.Range(0, lot.Horizon.Periods)
                .Where(t => limit.LeftKw(t, sign) + (isSolar ? lot.CurtailableKw(t) : 0) < 0)];
            if (passed is [int first, ..])
            {
                string way = sign > 0 ? "import" : "export";
                string remedy = isSolar && !lot.CurtailsSolar && lot.Instance.SolarKw?[first] > 0
                    ? " The bill counts all of that solar as sold: set site.curtailsSolar if the inverter turns it down."
                    : "";
                bool hasBackup = sign > 0 && lot.Instance.Vehicles.Any(vehicle => vehicle.Backup == true);
                string held = hasBackup ? ", and backup holds it as far as it can" : "";
                yield return new Notice(
                    "limitPassedWithoutVehicles",
                    $"The other load alone passes the {way} limit of {limit.Name} in {passed.Length} of the periods, first at "
                    + $"{Faults.Show(lot.Horizon.StartOf(first))}. The vehicles together add nothing to it then{held}.{remedy}",
                    limit.Line > 0 ? $"{limit.Path}.maxAmps" : $"{limit.Path}.{way}LimitKw");
            }
        }
    }

    private static IEnumerable<Notice> OfForecast(Lot lot)
    {
        if (lot.Instance.ExpectedVehicles is { Length: > 0 } expected && expected.All(each => Misses(lot, each.Arrival, each.Departure)))
        {
            const string Advice = "No expected vehicle is plugged in during the horizon: move their times to the day being planned.";
            yield return new Notice("outsideHorizon", Advice, "expectedVehicles");
        }
    }

    private static IEnumerable<Notice> OfPhases(Lot lot) => lot.Instance.Vehicles
        .Where(vehicle => Supply.PhasesOf(vehicle) < Supply.Lines)
        .SelectMany(vehicle => lot.Limits.Above(vehicle.CircuitId), (vehicle, node) => (vehicle.Id, Node: node))
        .Where(entry => lot.Limits.All[entry.Node].IsSet && lot.Limits.WithLines(entry.Node).Count() == 1)
        .DistinctBy(entry => entry.Node)
        .Select(entry => new Notice(
            "phasesNotLimited",
            $"{entry.Id} draws on fewer than three lines, so one line of {lot.Limits.All[entry.Node].Name} may carry more than a third of "
            + "its limit. Give it maxAmps.",
            $"{lot.Limits.All[entry.Node].Path}.maxAmps"));

    private static IEnumerable<Notice> OfTariff(Lot lot)
    {
        foreach ((int index, DemandCharge charge) in (lot.Instance.Tariff?.DemandCharges ?? []).Index())
        {
            string path = $"tariff.demandCharges[{index}]";
            if (!charge.When.IsSet && !Array.Exists(lot.Meters, meter => meter.Index == index && meter.Windows.Length > 0))
            {
                const string NoWindow = "No metering window of the horizon begins during this demand charge, so it has no effect.";
                yield return new Notice("outsideHorizon", NoWindow, $"{path}.during");
            }

            if (charge.OnTheClock is null && DemandMeter.LeadOf(charge with { OnTheClock = true }, lot.Horizon) > 0)
            {
                yield return new Notice(
                    "windowsOffTheClock",
                    "The plan starts between two of the windows that a meter cuts from midnight, so the meter may bill another peak. "
                    + "Set onTheClock.",
                    $"{path}.onTheClock");
            }
        }
    }

    private static bool Misses(Lot lot, DateTimeOffset from, DateTimeOffset until) =>
        until <= lot.Instance.Start || lot.Horizon.PositionOf(from) >= lot.Horizon.Periods;
}
