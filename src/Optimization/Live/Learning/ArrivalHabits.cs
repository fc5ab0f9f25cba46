namespace V2GService.Optimization.Live.Learning;

/// <summary>The stays to expect: those of the same weekday in past weeks, each counted by its share of those days.</summary>
internal sealed class ArrivalHabits
{
    /// <summary>Stays that begin within the same hour, and end within the same three, are planned as one.</summary>
    private const int ArrivalHours = 1;
    private const int DepartureHours = 3;

    private readonly SiteCalendar _calendar;
    private readonly DateOnly[] _days;
    private readonly ILookup<DateOnly, PastSession> _sessions;
    private readonly Crowd[] _ahead;

    public ArrivalHabits(SiteCalendar calendar, SiteHistory history, DateTimeOffset day)
    {
        _calendar = calendar;
        _sessions = history.Sessions.Where(session => session.DeliveredKwh > 0).ToLookup(session => DateOf(session.Arrival));
        _days = [.. history.Periods.Select(period => DateOf(period.Start)).Concat(_sessions.Select(each => each.Key)).Distinct()];
        int daysAhead = (int)Math.Ceiling(TimeSpan.FromHours(calendar.Site.HorizonHours).TotalDays) + 1;
        _ahead = [.. Enumerable.Range(0, daysAhead).SelectMany(later => CrowdsOn(DateOf(day).AddDays(later)))];
        double[] energies = [.. _days.Select(each => _sessions[each].Sum(session => session.DeliveredKwh))];
        BusyShare = energies.Sum() > 0 ? energies.Average() / energies.Where(kwh => kwh >= energies.Average()).Average() : 1;
    }

    /// <summary>How many days the history has.</summary>
    public int Days => _days.Length;

    /// <summary>About the share of days that are busy ones, such as five in seven at a workplace.</summary>
    public double BusyShare { get; }

    /// <summary>Those that begin within a time, on whole periods. Each stands for what is still to come of a crowd.</summary>
    public IEnumerable<Vehicle> Between(DateTimeOffset from, DateTimeOffset until)
    {
        foreach (Crowd crowd in _ahead)
        {
            Visitor[] coming = Array.FindAll(crowd.Visitors, visitor => visitor.Arrival > from && visitor.Arrival < until);
            if (coming.Length == 0)
            {
                continue;
            }

            double kwh = coming.Sum(visitor => visitor.Kwh);
            DateTimeOffset Mean(Func<Visitor, DateTimeOffset> time) =>
                _calendar.PeriodStart(
                    from.AddHours(coming.Sum(each => each.Kwh * (time(each) - from).TotalHours) / kwh) + (_calendar.Period / 2));

            (DateTimeOffset arrival, DateTimeOffset departure) = (Mean(visitor => visitor.Arrival), Mean(visitor => visitor.Departure));
            departure = departure > arrival ? departure : arrival + _calendar.Period;
            double[] needs = Array.ConvertAll(coming, each => each.Kwh);
            yield return UnknownNeed.Of(arrival, departure, needs, coming.Average(each => each.Kw), crowd.Share * coming.Length);
        }
    }

    private DateOnly DateOf(DateTimeOffset time) => DateOnly.FromDateTime(_calendar.OnClock(time).DateTime);

    /// <summary>With no such weekday in the history, the days of the same kind stand in, or else all.</summary>
    private IEnumerable<Crowd> CrowdsOn(DateOnly day)
    {
        bool IsWeekend(DateOnly date) => SiteCalendar.IsWeekend(_calendar.StartOf(date));

        DateOnly[][] choices =
        [
            Array.FindAll(_days, past => past.DayOfWeek == day.DayOfWeek),
            Array.FindAll(_days, past => IsWeekend(past) == IsWeekend(day)),
            _days,
        ];
        DateOnly[] like = Array.Find(choices, days => days.Length > 0) ?? [];
        DateTimeOffset start = _calendar.StartOf(day);
        return like
            .SelectMany(past => _sessions[past], (past, session) =>
            {
                TimeSpan shift = start - _calendar.StartOf(past);
                return new Visitor(session.Arrival + shift, session.Departure + shift, session.DeliveredKwh, session.MaxChargeKw);
            })
            .GroupBy(each =>
                ((int)((each.Arrival - start).TotalHours / ArrivalHours), (int)((each.Departure - start).TotalHours / DepartureHours)))
            .Select(visitors => new Crowd([.. visitors], 1.0 / like.Length));
    }

    private readonly record struct Visitor(DateTimeOffset Arrival, DateTimeOffset Departure, double Kwh, double Kw);

    private sealed record Crowd(Visitor[] Visitors, double Share);
}
