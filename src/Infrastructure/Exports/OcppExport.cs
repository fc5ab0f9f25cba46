using System.Text.Json.Nodes;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Exports;

/// <summary>A schedule as OCPP calls. Send all of clear first, then all of profiles.</summary>
/// <param name="Clear">ClearChargingProfile for each vehicle that left, was removed or moved anywhere in the chain of re-plans.</param>
/// <param name="Profiles">SetChargingProfile for each vehicle still to be plugged in; with preset=safe, for each charger and EVSE.</param>
/// <param name="ResendBy">The earliest resendBy of any profile.</param>
/// <param name="Warnings">What had to be assumed or cut, and what chargers may refuse.</param>
internal sealed record OcppProfiles(
    IReadOnlyList<OcppProfile> Clear, IReadOnlyList<OcppProfile> Profiles, DateTimeOffset? ResendBy, IReadOnlyList<Notice> Warnings);

/// <summary>One call to one charger.</summary>
/// <param name="VehicleId">The vehicle's id. With preset=safe, that of the next one on the EVSE, and null if there is none.</param>
/// <param name="ChargerId">The charger to send it to, if the vehicle names one. With preset=safe, there always is one.</param>
/// <param name="Request">The call's payload.</param>
/// <param name="ResendBy">From then on the profile holds 0, or its fallback, since it was cut or the horizon ended. Else null.</param>
internal sealed record OcppProfile(string? VehicleId, string? ChargerId, JsonObject Request, DateTimeOffset? ResendBy = null);

/// <summary>
/// Writes a schedule for chargers. A charger gives full power wherever no profile covers a moment, so each profile covers all that is
/// left of its vehicle's stay, with 0 during trips. A partial period's power is raised to move the same energy in its shorter time.
/// </summary>
internal sealed class OcppExport
{
    private readonly Lot _lot;
    private readonly OcppRequest _request;
    private readonly DateTimeOffset _from;

    /// <summary>The vehicles whose profiles are cut, and those that get less than the least current.</summary>
    private readonly List<string> _cut = [], _weak = [];

    private OcppExport(Lot lot, OcppRequest request, DateTimeOffset from) => (_lot, _request, _from) = (lot, request, from);

    public static OcppProfiles Of(ScheduleResult result, OcppRequest request) =>
        request.IsSafe ? new SafeProfiles(result, request).From(request.From) : ByVehicle(result, request.For(result.Lot));

    /// <summary>One for each vehicle with a count, since its calls are written once.</summary>
    public static IEnumerable<Notice> Repeats(Lot lot) => lot.Stays.Index().Where(entry => entry.Item.Count > 1).Select(entry => new Notice(
        "sendToEach",
        $"{entry.Item.Vehicle.Id} stands for {entry.Item.Count} vehicles. Send its calls to the charger of each, with that EVSE's number.",
        $"vehicles[{entry.Index}].count"));

    private static OcppProfiles ByVehicle(ScheduleResult result, OcppRequest request)
    {
        (Lot lot, Schedule schedule) = (result.Lot, result.Schedule);
        var handover = Handover.Of(lot, schedule);
        DateTimeOffset planned = ProfileTimes.StartOf(lot, schedule, handover);
        OcppExport export = new(lot, request, request.From > planned ? request.From.Value : planned);

        var places = lot.Instance.Vehicles.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        (int Place, ProfileSlot Slot)[] all = [.. handover.Slots.Select(slot => (places[slot.VehicleId], slot))];
        request.Check(all.Select(each => lot.Stays[each.Place].Vehicle));

        // Roundings start with the plan, so that a later part of a profile has the same values whenever it is asked for.
        SetPoints setPoints = new(lot, schedule, request, all.Select(each => each.Place), (int)lot.Horizon.PositionOf(planned));
        (OcppProfile Call, ProfileBody Body)[] profiles = [.. all.SelectMany(each => export.Profile(each.Place, each.Slot, setPoints))];
        IEnumerable<ProfileSlot> cleared = handover.Cleared.Select(each => each.Slot)
            .Concat(request.ClearFirst == true ? handover.Slots : []);
        OcppProfile[] clear =
            [.. cleared.Select(slot => new OcppProfile(slot.VehicleId, slot.ChargerId, OcppPayloads.Clear(request, slot.ProfileId)))];
        Notice[] warnings =
        [
            .. export.Unnumbered(all),
            .. Repeats(lot),
            .. SharedEvses.Warnings(lot, all.Select(each => (each.Place, each.Slot.ChargerId, each.Slot.EvseId))),
            .. setPoints.Warnings, .. export.Changes(), .. ChargerAbilities.Warnings(request, profiles),
        ];
        return new OcppProfiles(clear, [.. profiles.Select(each => each.Call)], profiles.Min(each => each.Call.ResendBy), warnings);
    }

    /// <summary>None if the stay is over.</summary>
    private (OcppProfile, ProfileBody)[] Profile(int place, ProfileSlot slot, SetPoints setPoints)
    {
        (Vehicle vehicle, Horizon horizon) = (_lot.Stays[place].Vehicle, _lot.Horizon);
        long start = Math.Max(_from.ToUnixTimeSeconds(), setPoints.SecondAt(horizon.PositionOf(vehicle.Arrival)));
        long end = Math.Min(setPoints.SecondAt(horizon.PositionOf(vehicle.Departure)), start + int.MaxValue);
        if (end <= start)
        {
            return [];
        }

        List<ProfilePeriod> periods = ProfilePeriod.Of(setPoints.FlowsOf(place), start, end);
        long? resendBy = setPoints.SecondAt(horizon.Periods) is var horizonEnd && horizonEnd < end ? horizonEnd : null;
        if (periods.Count > _request.MaxPeriods)
        {
            _cut.Add(vehicle.Id);
            int kept = _request.MaxPeriods.Value - 1;
            resendBy = periods[periods[kept].Steps == 0 ? kept + 1 : kept].Second;
            periods = [.. periods[..kept], .. periods[kept - 1].Steps == 0 ? [] : new[] { periods[kept] with { Steps = 0 } }];
        }

        RefuseWhatCannotBeSaid(vehicle, periods);
        double leastSteps = (_request.LeastWatts(vehicle) - SetPoint.NoiseWatts) / _request.StepWatts(vehicle);
        _weak.AddRange(periods.Exists(period => period.Steps != 0 && Math.Abs(period.Steps) < leastSteps) ? [vehicle.Id] : []);
        ProfileBody body = new(slot.ProfileId, slot.EvseId, slot.StackLevel, periods, _request.PhasesOf(vehicle))
        {
            End = end,
            Running = vehicle.TransactionId is null ? null : vehicle,
        };
        DateTimeOffset? due = resendBy is { } second ? _lot.TimeAt(second) : null;
        return [(new OcppProfile(vehicle.Id, slot.ChargerId, OcppPayloads.Set(_request, body), due), body)];
    }

    private void RefuseWhatCannotBeSaid(Vehicle vehicle, List<ProfilePeriod> periods)
    {
        if (!_request.CanDischarge && periods.Exists(period => period.Steps < 0))
        {
            throw new RefusalException(
                RefusalKind.Unprocessable,
                $"This schedule discharges, which OCPP {_request.Version} cannot express. "
                    + "Use version=2.1, or the schedule g2v, which only charges.");
        }

        if (!_request.Is16 && periods.Count > OcppRequest.MostPeriods)
        {
            throw new RefusalException(
                RefusalKind.Unprocessable,
                $"The profile of {Faults.Show(vehicle.Id)} has {periods.Count} periods, and OCPP {_request.Version} allows "
                    + $"{OcppRequest.MostPeriods}. Give maxPeriods, or use longer periods or a shorter horizon.");
        }
    }

    private IEnumerable<Notice> Changes()
    {
        if (_cut is [var cut, ..])
        {
            string message = $"{_cut.Count} profiles, such as that of {cut}, are cut to {_request.MaxPeriods} periods and then hold 0.";
            yield return new Notice("profileCut", $"{message} Send the next ones by resendBy.", "maxPeriods");
        }

        if (_weak is [var weak, ..])
        {
            string message = $"{_weak.Count} profiles, such as that of {weak}, go below {_request.LeastAmps} A, where AC chargers stop.";
            yield return new Notice("belowLeastCurrent", $"{message} Use preset=safe, or plan with minChargeKw.", "minAmps");
        }
    }

    private IEnumerable<Notice> Unnumbered((int Place, ProfileSlot Slot)[] slots)
    {
        int unnumbered = slots.Count(each => _lot.Stays[each.Place].Vehicle.EvseId is null);
        if (unnumbered > 0)
        {
            string assumed = $"{unnumbered} vehicles have no evseId, so each is given its place in the instance, counted from 1, "
                + "or the next number that is free.";
            yield return new Notice("valueAssumed", assumed, "vehicles");
        }
    }
}
