using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Exports;

/// <summary>
/// A schedule for chargers whose abilities are unknown. Each EVSE has one profile for all its stays, with 0 between them, whose id follows
/// from the EVSE's number; so every plan, of any day, replaces the last. All profiles leave the plan at the same moment for fallback
/// currents that hold for good, since a charger on its fallback beside others on the plan could pass a limit.
/// </summary>
internal sealed class SafeProfiles
{
    /// <summary>Above the ids that vehicles' own profiles have. An EVSE's two ids follow it.</summary>
    private const int FallbackId = 1_000_000;

    private const int StepsPerAmpere = 10;

    /// <summary>A fallback begins this long before its plan, so that it holds if the plan is sent ahead or a clock is slow.</summary>
    private const long LeadSeconds = 7 * TimeSpan.SecondsPerDay;

    /// <summary>The time in which to send the next part, once it has begun and before the last one ends.</summary>
    private const long OverlapSeconds = 300;

    private readonly Lot _lot;
    private readonly OcppRequest _request;
    private readonly long _start, _end;
    private readonly Evse[] _evses;
    private readonly List<ProfilePeriod>[] _plans;
    private readonly Dictionary<string, int> _fallbackAmps;
    private readonly Notice[] _warnings;

    /// <summary>Rounding starts with the plan, so that a later part has the same values whenever it is asked for.</summary>
    /// <param name="result">The plan.</param>
    /// <param name="request">How it is to be written.</param>
    /// <param name="afterwards">The limits and the load under which the fallbacks are to be safe. Unset: the plan's own.</param>
    public SafeProfiles(ScheduleResult result, OcppRequest request, Lot? afterwards = null)
    {
        request = request.For(result.Lot);
        request.Check([]);
        (_lot, _request) = (result.Lot, request);
        var handover = Handover.Of(_lot, result.Schedule);
        _start = ProfileTimes.StartOf(_lot, result.Schedule, handover).ToUnixTimeSeconds();
        _end = Math.Min(_lot.SecondAt(_lot.Horizon.Periods), _start + int.MaxValue - LeadSeconds);
        _evses = Evse.AllOf(_lot, handover);
        ProfileLimits limits = new(_lot, result.Schedule, request);
        _fallbackAmps = afterwards is null
            ? Fallbacks.Of(_lot, limits, _evses, request)
            : Fallbacks.Of(afterwards, new ProfileLimits(afterwards, new Schedule([]), request), _evses, request);

        Dictionary<int, VehicleCurrents> currents = _evses.SelectMany(evse => evse.Planned).Order()
            .ToDictionary(place => place, place => new VehicleCurrents(_lot, place, result.Schedule.Vehicles[place], _start, request));
        foreach (var period in currents.Values.SelectMany(own => own.Flows).GroupBy(flow => flow.Period).OrderBy(period => period.Key))
        {
            PeriodLoads.Settle(limits, period.Key, period, isUnderWay: period.Key < result.Schedule.FirstFreePeriod);
        }

        _plans = Array.ConvertAll(_evses, evse => PlanOf(evse.Planned.SelectMany(place => currents[place].Flows)));
        _warnings = [.. SafeWarnings.Of(_lot, _evses, currents.Values, _fallbackAmps, request), .. OcppExport.Repeats(_lot)];
    }

    private bool HasOneLevel => _request.LevelZero == LevelZero.Only;

    private int FallbackLevel => _request.LevelZero == LevelZero.Avoid ? 1 : 0;

    /// <summary>The profiles from a time on, or from the start of the plan.</summary>
    public OcppProfiles From(DateTimeOffset? time)
    {
        long from = Math.Max(_start, time?.ToUnixTimeSeconds() ?? _start);
        int most = (_request.MaxPeriods ?? ChargerAbilities.MostPeriods) - (HasOneLevel ? 2 : 1);
        List<ProfilePeriod>[] ahead = Array.ConvertAll(_plans, plan => Ahead(plan, from, most + 1));
        long until = ahead.Where(periods => periods.Count > most)
            .Select(periods => periods[most].Second).Append(Math.Max(from, _end)).Min();
        bool outlasts = _evses.SelectMany(evse => evse.Planned).Any(place => _lot.Stays[place].Vehicle.Departure > _lot.TimeAt(_end));
        DateTimeOffset? resendBy = until < _end || (outlasts && from < _end) ? _lot.TimeAt(until) : null;

        (OcppProfile Call, ProfileBody Body)[] profiles =
        [
            .. _evses.GroupBy(evse => evse.ChargerId).Where(_ => !HasOneLevel).Select(Fallback),
            .. _evses.Zip(ahead).SelectMany(each => Planned(each.First, each.Second, (from, until), resendBy)),
        ];
        Notice[] warnings =
        [
            .. _warnings, .. until < _end ? [SafeWarnings.Cut(_lot.TimeAt(until))] : Array.Empty<Notice>(),
            .. ChargerAbilities.Warnings(_request, profiles),
        ];
        return new OcppProfiles([.. Clears(profiles, from)], [.. profiles.Select(each => each.Call)], resendBy, warnings);
    }

    /// <summary>The whole plan, as answers to be sent one after another, each before the resendBy of the one before it.</summary>
    public IEnumerable<OcppProfiles> InParts()
    {
        for (long from = _start; ;)
        {
            OcppProfiles part = From(_lot.TimeAt(from));
            yield return part;
            if (part.ResendBy?.ToUnixTimeSeconds() is not { } due || due >= _end)
            {
                yield break;
            }

            from = due - OverlapSeconds > from ? due - OverlapSeconds : due;
        }
    }

    /// <summary>The period that holds at a second, begun then, and some that follow.</summary>
    private static List<ProfilePeriod> Ahead(List<ProfilePeriod> plan, long from, int count)
    {
        var byStart = Comparer<ProfilePeriod>.Create((one, other) => one.Second <= other.Second ? -1 : 1);
        int first = ~plan.BinarySearch(new ProfilePeriod(from, 0), byStart) - 1;
        return first < 0 ? [] : [plan[first] with { Second = from }, .. plan.Skip(first + 1).Take(count - 1)];
    }

    private static int IdOf(Evse evse, bool isRunning) => FallbackId + (2L * evse.Id) + (isRunning ? 1 : 0) is <= int.MaxValue and var id
        ? (int)id
        : throw new RefusalException(RefusalKind.Unprocessable, $"The evseId {evse.Id} is too large to make a profile's id of.");

    private long Steps(int amps, double wattsPerAmpere) => _request.InAmperes ? StepsPerAmpere * amps : (long)(amps * wattsPerAmpere);

    private List<ProfilePeriod> PlanOf(IEnumerable<Flow> flows) => ProfilePeriod.Of(
        flows.Where(flow => flow.Amps > 0).OrderBy(flow => flow.From)
            .Select(flow => (flow.From, Math.Min(flow.Until, _end), Steps(flow.Sign * flow.Amps, flow.Owner.WattsPerAmpere))),
        _start,
        _end);

    /// <summary>In watts, what the current is on the weakest supply, so that no EVSE draws more than it was counted with.</summary>
    private long FallbackSteps(string charger, IEnumerable<Stay> stays) =>
        Steps(_fallbackAmps[charger], stays.Select(stay => _request.WattsPerAmpere(stay.Vehicle)).DefaultIfEmpty().Min());

    private int PhasesOf(IEnumerable<Stay> stays) => stays.Select(stay => _request.PhasesOf(stay.Vehicle)).DefaultIfEmpty(1).Max();

    private (OcppProfile, ProfileBody) Fallback(IGrouping<string, Evse> charger)
    {
        Stay[] stays = [.. charger.SelectMany(evse => evse.Known)];
        ProfilePeriod always = new(_start - LeadSeconds, FallbackSteps(charger.Key, stays));
        ProfileBody body = new(FallbackId, 0, FallbackLevel, [always], PhasesOf(stays));
        return (new OcppProfile(null, charger.Key, OcppPayloads.Set(_request, body)), body);
    }

    /// <summary>Some chargers read a default only as a transaction begins, so one that is running gets the same as its own.</summary>
    private IEnumerable<(OcppProfile, ProfileBody)> Planned(
        Evse evse, List<ProfilePeriod> ahead, (long From, long Until) span, DateTimeOffset? resendBy)
    {
        long fallback = FallbackSteps(evse.ChargerId, evse.Known);
        List<ProfilePeriod> periods =
        [
            .. HasOneLevel ? [new ProfilePeriod(span.From - LeadSeconds, fallback)] : Array.Empty<ProfilePeriod>(),
            .. ahead.Where(period => period.Second < span.Until),
            new ProfilePeriod(span.Until, fallback),
        ];
        Vehicle? next = evse.Planned.Select(place => _lot.Stays[place].Vehicle)
            .FirstOrDefault(vehicle => vehicle.Departure.ToUnixTimeSeconds() > span.From);
        ProfileBody body = new(IdOf(evse, isRunning: false), evse.Id, HasOneLevel ? 0 : FallbackLevel + 1, periods, PhasesOf(evse.Known));
        ProfileBody[] bodies =
            next?.TransactionId is null ? [body] : [body, body with { Id = IdOf(evse, isRunning: true), Running = next }];
        return bodies.Select(each => (new OcppProfile(next?.Id, evse.ChargerId, OcppPayloads.Set(_request, each), resendBy), each));
    }

    /// <summary>
    /// Only a transaction's profile can outlive its plan, since all others are replaced. Some back offices for 2.0.1 refuse to replace
    /// one, so there each is cleared first.
    /// </summary>
    private IEnumerable<OcppProfile> Clears((OcppProfile Call, ProfileBody Body)[] profiles, long from)
    {
        string? LastGone(Evse evse) => evse.Planned.Select(place => _lot.Stays[place].Vehicle)
            .LastOrDefault(vehicle => vehicle.TransactionId is not null && vehicle.Departure.ToUnixTimeSeconds() <= from)?.Id
            ?? evse.Gone.LastOrDefault();

        IEnumerable<(string? Vehicle, string? Charger, int Id)> obsolete = _evses.Where(evse => LastGone(evse) is not null)
            .Select(evse => (LastGone(evse), (string?)evse.ChargerId, IdOf(evse, isRunning: true)));
        bool clearsFirst = _request.ClearFirst ?? _request is { Is16: false, CanDischarge: false };
        IEnumerable<(string? Vehicle, string? Charger, int Id)> replaced =
            profiles.Where(_ => clearsFirst).Select(each => (each.Call.VehicleId, each.Call.ChargerId, each.Body.Id));
        return obsolete.Concat(replaced).DistinctBy(each => (each.Charger, each.Id))
            .Select(each => new OcppProfile(each.Vehicle, each.Charger, OcppPayloads.Clear(_request, each.Id)));
    }
}
