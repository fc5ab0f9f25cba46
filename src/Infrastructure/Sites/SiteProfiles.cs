using System.Collections.Immutable;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization.Live;

namespace V2GService.Infrastructure.Sites;

/// <summary>
/// A live site's set-points as safe profiles. They hold until validUntil. Then every EVSE that the site has ever seen goes to a current
/// that all can draw at once, under the highest other load and the tightest limit that are known.
/// </summary>
internal static class SiteProfiles
{
    public static OcppProfiles Of(Site site, OcppRequest request)
    {
        (SiteState state, LiveSite settings) = (site.State, site.Settings);
        if (state is not { Now: { } now, Orders: { } orders })
        {
            throw new RefusalException(RefusalKind.Conflict, "This site has had no update yet, so it knows of no charger.");
        }

        // Whole minutes that end no later than the set-points do.
        DateTimeOffset start = now.AddTicks(-(now.Ticks % TimeSpan.TicksPerSecond));
        int minutes = Math.Max(1, (int)(orders.ValidUntil - now).TotalMinutes);
        Vehicle Plugged(VehicleNews news, string id) => LiveRules.AsVehicle(news, settings.Station) with
        {
            Id = id,
            Arrival = start,
            Departure = start.AddMinutes(minutes),
            Trips = null,
            ReadyKwh = null,
            ReadyBy = null,
        };

        string[] empty = [.. state.Evses.Select(_ => $"{Guid.NewGuid():N}")];
        Vehicle[] vehicles =
        [
            .. state.Vehicles.Select(vehicle => Plugged(vehicle.News, vehicle.Id)),
            .. state.Evses.Zip(empty, (last, id) => Plugged(last with { TransactionId = null }, id)),
        ];
        double otherKw = state.OtherKw ?? 0;
        var lot = Lot.From(settings.Over(start, minutes, [otherKw]) with
        {
            Site = Relaxed.Connection(settings, state.TimedLimits, 0),
            Vehicles = [.. vehicles],
        });
        Schedule schedule = new(
            [.. orders.SetPoints.Select(order => new PowerProfile(0, [order.PowerKw])), .. empty.Select(_ => PowerProfile.Idle)]);
        ScheduleResult result = new(lot, schedule, DegradationModel.Rainflow, null);
        OcppProfiles profiles = new SafeProfiles(result, request, Afterwards(site, start, otherKw)).From(null);
        DateTimeOffset resendBy = lot.Horizon.StartOf(1);
        OcppProfile Named(OcppProfile call) => call with { VehicleId = empty.Contains(call.VehicleId) ? null : call.VehicleId };

        return new OcppProfiles(
            [.. profiles.Clear.Select(Named)],
            [.. profiles.Profiles.Select(call => Named(call) with { ResendBy = call.VehicleId is null ? null : resendBy })],
            resendBy,
            [.. site.WarningsFor(orders), .. profiles.Warnings]);
    }

    /// <summary>One period in which every timed limit that is known holds.</summary>
    private static Lot Afterwards(Site site, DateTimeOffset start, double otherKw)
    {
        GridConnection connection = Relaxed.Connection(site.Settings, site.State.TimedLimits, site.Settings.MarginKw);
        Instance worst = site.Settings.Over(start, 1, [Math.Max(Math.Max(0, otherKw), site.Plan?.MostOtherLoadKw ?? 0)]);
        ImmutableArray<TimedLimit>? AllNow(IEnumerable<TimedLimit>? limits) =>
            limits is null ? null : [.. limits.Where(limit => limit.End > start).Select(limit => limit with { Start = start })];

        return Lot.From(worst with
        {
            Site = connection with { TimedLimits = AllNow(connection.TimedLimits) },
            Station = worst.Station with { TimedLimits = AllNow(worst.Station.TimedLimits) },
            Circuits = worst.Circuits?.Select(each => each with { TimedLimits = AllNow(each.TimedLimits) }).ToImmutableArray(),
        });
    }
}
