using System.Collections.Immutable;
using System.Globalization;

namespace V2GService.Domain;

/// <summary>The months, weekdays and hours in which a rate or a demand charge holds. Each moment counts with its own date.</summary>
internal sealed class ClockRule(ImmutableArray<int>? months, ImmutableArray<int>? weekdays, string? from, string? to)
{
    private const string EndOfDay = "24:00";
    private const int Sunday = 7;

    private readonly TimeSpan _from = TimeOf(from) ?? TimeSpan.Zero;
    private readonly TimeSpan _to = TimeOf(to) ?? TimeSpan.FromDays(1);

    public bool IsSet => (months ?? weekdays) is not null || (from ?? to) is not null;

    public bool HoldsAt(DateTimeOffset clock)
    {
        TimeSpan time = clock.TimeOfDay;
        bool isInHours = _from < _to ? time >= _from && time < _to : time >= _from || time < _to;
        int weekday = clock.DayOfWeek == DayOfWeek.Sunday ? Sunday : (int)clock.DayOfWeek;
        return isInHours && months?.Contains(clock.Month) != false && weekdays?.Contains(weekday) != false;
    }

    public void Check(Faults faults)
    {
        const int December = 12;
        CheckList("months", months, December, "January is 1", faults);
        CheckList("weekdays", weekdays, Sunday, "Monday is 1", faults);
        CheckTime("from", from, faults);
        CheckTime("to", to, faults);
    }

    private static TimeSpan? TimeOf(string? text) => text == EndOfDay ? TimeSpan.FromDays(1)
        : TimeSpan.TryParseExact(text, @"h\:mm", CultureInfo.InvariantCulture, out TimeSpan time) ? time
        : null;

    private static void CheckList(string name, ImmutableArray<int>? list, int most, string first, Faults faults)
    {
        faults.Require(list is not [], name, "An empty list is not allowed, since it would never hold: leave it out for all.");
        foreach ((int index, int number) in (list ?? []).Index())
        {
            faults.Range($"{name}[{index}]", number, 1, most, first);
        }
    }

    private static void CheckTime(string name, string? text, Faults faults)
    {
        if (text is not null && TimeOf(text) is null)
        {
            faults.Add(name, $"{Faults.Show(text)} is not allowed: it must be a time of day from 00:00 to 24:00.");
        }
    }
}
