using System.Text.Json.Nodes;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Exports;

/// <summary>A schedule as OCPP calls. Send all of clear first, then all of profiles.</summary>
/// <param name="Clear">ClearChargingProfile for each vehicle that left, was removed or moved anywhere in the chain of re-plans.</param>
/// <param name="Profiles">SetChargingProfile for each vehicle that is still to be plugged in during the horizon.</param>
/// <param name="ResendBy">The earliest resendBy of any profile.</param>
/// <param name="Warnings">What had to be assumed or cut.</param>
internal sealed record OcppProfiles(
    IReadOnlyList<OcppProfile> Clear, IReadOnlyList<OcppProfile> Profiles, DateTimeOffset? ResendBy, IReadOnlyList<Notice> Warnings);

/// <summary>One call for one vehicle.</summary>
/// <param name="VehicleId">The vehicle's id.</param>
/// <param name="ChargerId">The charger to send it to, if the vehicle names one.</param>
/// <param name="Request">The call's payload.</param>
/// <param name="ResendBy">From then on the profile only holds 0, since maxPeriods or the horizon ended before the stay. Else null.</param>
internal sealed record OcppProfile(string VehicleId, string? ChargerId, JsonObject Request, DateTimeOffset? ResendBy = null);

/// <summary>
/// Writes a schedule for chargers. A charger gives full power wherever no profile covers a moment, so each profile covers all that is
/// left of its vehicle's stay, with 0 during trips. A partial period's power is raised to move the same energy in its shorter time.
/// </summary>
internal sealed class OcppExport
{
    private readonly Lot _lot;
    private readonly OcppRequest _request;
    private readonly DateTimeOffset _from;

    private OcppExport(Lot lot, OcppRequest request, DateTimeOffset from) => (_lot, _request, _from) = (lot, request, from);

    public static OcppProfiles Of(ScheduleResult result, OcppRequest request)
    {
        (Lot lot, Schedule schedule) = (result.Lot, result.Schedule);
        var handover = Handover.Of(lot, schedule);
        DateTimeOffset planned = handover.Now ?? lot.Horizon.StartOf(Math.Max(0, schedule.FirstFreePeriod - 1));
        OcppExport export = new(lot, request, request.From > planned ? request.From.Value : planned);

        var places = lot.Instance.Vehicles.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        (int Place, ProfileSlot Slot)[] all = [.. handover.Slots.Select(slot => (places[slot.VehicleId], slot))];
        request.Check(all.Select(each => lot.Stays[each.Place].Vehicle));

        // Roundings start with the plan, so that a later part of a profile has the same values whenever it is asked for.
        SetPoints setPoints = new(lot, schedule, request, all.Select(each => each.Place), (int)lot.Horizon.PositionOf(planned));
        OcppProfile[] profiles = [.. all.Select(each => export.Profile(each.Place, each.Slot, setPoints)).OfType<OcppProfile>()];
        OcppProfile[] clear = [.. handover.Cleared
            .Select(cleared => new OcppProfile(cleared.Slot.VehicleId, cleared.Slot.ChargerId, OcppPayloads.Clear(request, cleared.Slot)))];
        Notice[] warnings = [.. export.Warnings(all), .. setPoints.Warnings];
        return new OcppProfiles(clear, profiles, profiles.Min(profile => profile.ResendBy), warnings);
    }

    /// <summary>Equal neighbours are merged.</summary>
    private static List<ProfilePeriod> Periods(IEnumerable<(long From, long Until, long Steps)> flows, long start, long end)
    {
        (List<ProfilePeriod> periods, long reached) = ([], start);
        void Hold(long steps, long until)
        {
            if (until > reached && (periods.Count == 0 || steps != periods[^1].Steps))
            {
                periods.Add(new ProfilePeriod(reached, steps));
            }

            reached = Math.Max(reached, until);
        }

        foreach ((long from, long until, long steps) in flows)
        {
            Hold(0, from);
            Hold(steps, until);
        }

        Hold(0, end);
        return periods;
    }

    private OcppProfile? Profile(int place, ProfileSlot slot, SetPoints setPoints)
    {
        (Vehicle vehicle, Horizon horizon) = (_lot.Stays[place].Vehicle, _lot.Horizon);
        long start = Math.Max(_from.ToUnixTimeSeconds(), setPoints.SecondAt(horizon.PositionOf(vehicle.Arrival)));
        long end = Math.Min(setPoints.SecondAt(horizon.PositionOf(vehicle.Departure)), start + int.MaxValue);
        if (end <= start)
        {
            return null;
        }

        List<ProfilePeriod> periods = Periods(setPoints.FlowsOf(place), start, end);
        long? resendBy = setPoints.SecondAt(horizon.Periods) is var horizonEnd && horizonEnd < end ? horizonEnd : null;
        if (periods.Count > _request.MaxPeriods)
        {
            int kept = _request.MaxPeriods.Value - 1;
            resendBy = periods[periods[kept].Steps == 0 ? kept + 1 : kept].Second;
            periods = [.. periods[..kept], .. periods[kept - 1].Steps == 0 ? [] : new[] { periods[kept] with { Steps = 0 } }];
        }

        RefuseWhatCannotBeSaid(vehicle, periods);
        DateTimeOffset? due = resendBy is { } second ? horizon.OnClock(DateTimeOffset.FromUnixTimeSeconds(second)) : null;
        return new OcppProfile(vehicle.Id, slot.ChargerId, OcppPayloads.Set(_request, vehicle, slot, periods, end), due);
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

    private IEnumerable<Notice> Warnings((int Place, ProfileSlot Slot)[] slots)
    {
        int unnumbered = slots.Count(each => _lot.Stays[each.Place].Vehicle.EvseId is null);
        if (unnumbered > 0)
        {
            string assumed = $"{unnumbered} vehicles have no evseId, so each is given its place in the instance, counted from 1, "
                + "or the next number that is free.";
            yield return new Notice("valueAssumed", assumed, "vehicles");
        }

        foreach (var evse in slots.GroupBy(each => (each.Slot.ChargerId, each.Slot.EvseId), each => each.Place))
        {
            // A vehicle's profile holds its EVSE for its whole stay, trips included.
            Vehicle? holder = null;
            IEnumerable<int> byArrival = evse.OrderBy(place => _lot.Stays[place].Vehicle.Arrival);
            foreach ((int place, Vehicle vehicle) in byArrival.Select(place => (place, _lot.Stays[place].Vehicle)))
            {
                if (holder?.Departure > vehicle.Arrival)
                {
                    string shared = $"{holder.Id} and {vehicle.Id} are on EVSE {evse.Key.EvseId} at once, so one's profile governs both.";
                    yield return new Notice("evseShared", shared, $"vehicles[{place}].evseId");
                }

                holder = holder?.Departure > vehicle.Departure ? holder : vehicle;
            }
        }
    }
}
