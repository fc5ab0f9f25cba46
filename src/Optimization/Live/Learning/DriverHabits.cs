using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace V2GService.Optimization.Live.Learning;

/// <summary>
/// What a driver will really want, and when they will really leave, as samples from the past stays that are most like theirs. Until there
/// are enough with declarations, the declaration and the stays without one make up the rest.
/// </summary>
internal sealed class DriverHabits(SiteCalendar calendar, ImmutableArray<PastSession> sessions)
{
    /// <summary>Enough to resolve a chance of a few percent, and few enough to be alike.</summary>
    private const int Samples = 48;

    /// <summary>Declared energies within this ratio of each other, and times within half an hour, share their samples.</summary>
    private const double EnergyStep = 1.1;
    private const double HoursStep = 0.5;

    private const double HoursADay = 24;

    /// <summary>A stay on the other kind of day counts as if it began so many hours apart.</summary>
    private const double OtherKindHours = 2;

    private readonly Stay[] _stays = [.. sessions.Select(session => Stay.Of(session, calendar.OnClock(session.Arrival)))];
    private readonly ConcurrentDictionary<int, double[]> _shares = [];
    private readonly ConcurrentDictionary<(int Arrival, bool IsWeekend), Stay[]> _byArrival = [];
    private readonly ConcurrentDictionary<(int Arrival, int Declared), double[]> _delays = [];

    /// <summary>The energies at the plug that it may want in all. Empty if nothing is known.</summary>
    public IEnumerable<double> WantedKwh(DateTimeOffset arrival, double? declaredKwh)
    {
        IEnumerable<double> usual = LikeInArrival(arrival).Select(stay => stay.Kwh);
        if (declaredKwh is not (> 0 and double declared))
        {
            return declaredKwh is null ? usual : [0];
        }

        double[] shares = _shares.GetOrAdd((int)Math.Round(Math.Log(declared, EnergyStep)), step => [.. _stays
            .Where(stay => stay.DeclaredKwh > 0)
            .OrderBy(stay => Math.Abs(Math.Log(stay.DeclaredKwh!.Value, EnergyStep) - step))
            .Take(Samples)
            .Select(stay => stay.Kwh / stay.DeclaredKwh!.Value)]);
        return FilledUp(shares.Select(share => share * declared), usual.Select(kwh => Math.Min(kwh, declared)), declared);
    }

    /// <summary>The hours after its arrival at which it may leave. Empty if nothing is known.</summary>
    public IEnumerable<double> StayHours(DateTimeOffset arrival, DateTimeOffset? declaredDeparture)
    {
        IEnumerable<double> usual = LikeInArrival(arrival).Select(stay => stay.Hours);
        if ((declaredDeparture - arrival)?.TotalHours is not { } declared)
        {
            return usual;
        }

        double[] delays = _delays.GetOrAdd((StepOf(calendar.OnClock(arrival).TimeOfDay.TotalHours), StepOf(declared)), key => [.. _stays
            .Where(stay => stay.DeclaredHours is not null)
            .OrderBy(stay =>
                Apart(stay.HourOfDay, key.Arrival * HoursStep) + Math.Abs(stay.DeclaredHours!.Value - (key.Declared * HoursStep)))
            .Take(Samples)
            .Select(stay => stay.Hours - stay.DeclaredHours!.Value)]);
        return FilledUp(delays.Select(delay => declared + delay), usual, declared);
    }

    private static int StepOf(double hours) => (int)Math.Round(hours / HoursStep);

    private static double Apart(double hour, double other) => Math.Abs(Math.IEEERemainder(hour - other, HoursADay));

    /// <summary>What is missing of the samples is made up by turns from the declaration and from the usual.</summary>
    private static IEnumerable<double> FilledUp(IEnumerable<double> learnt, IEnumerable<double> usual, double declared) => learnt
        .Concat(usual.SelectMany(sample => new[] { declared, sample }))
        .Concat(Enumerable.Repeat(declared, Samples))
        .Take(Samples);

    private Stay[] LikeInArrival(DateTimeOffset arrival)
    {
        DateTimeOffset clock = calendar.OnClock(arrival);
        return _byArrival.GetOrAdd((StepOf(clock.TimeOfDay.TotalHours), SiteCalendar.IsWeekend(clock)), key => [.. _stays
            .OrderBy(stay => Apart(stay.HourOfDay, key.Arrival * HoursStep) + (stay.IsWeekend == key.IsWeekend ? 0 : OtherKindHours))
            .Take(Samples)]);
    }

    private sealed record Stay(double HourOfDay, bool IsWeekend, double Hours, double Kwh, double? DeclaredHours, double? DeclaredKwh)
    {
        public static Stay Of(PastSession session, DateTimeOffset clock) => new(
            clock.TimeOfDay.TotalHours,
            SiteCalendar.IsWeekend(clock),
            (session.Departure - session.Arrival).TotalHours,
            Math.Max(0, session.DeliveredKwh),
            (session.DeclaredDeparture - session.Arrival)?.TotalHours,
            session.RequestedKwh);
    }
}
