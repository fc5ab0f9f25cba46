using System.Collections.Immutable;
using static System.FormattableString;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>Hours of some days of some months, as rates and demand charges name them. Null stands for all.</summary>
internal sealed record ClockTimes(ImmutableArray<int>? Months, ImmutableArray<int>? Weekdays, string? From, string? To);

/// <summary>Which period of a rate structure holds in each hour of each month, on weekdays and at weekends.</summary>
/// <param name="Weekdays">By month and hour.</param>
/// <param name="Weekends">Likewise.</param>
internal sealed record UrdbSchedule(int[][] Weekdays, int[][] Weekends)
{
    public const int Months = 12;

    private const int Hours = TimeSpan.HoursPerDay;

    private static readonly ImmutableArray<int> MondayToFriday = [1, 2, 3, 4, 5], SaturdayAndSunday = [6, 7];

    /// <summary>Those that hold at any time, the commonest first.</summary>
    public int[] Periods =>
        [.. Weekdays.Concat(Weekends).SelectMany(day => day).CountBy(period => period).OrderByDescending(p => p.Value).Select(p => p.Key)];

    /// <summary>One in which a month's period holds all day.</summary>
    public static UrdbSchedule ByMonth(IEnumerable<int> periods)
    {
        int[][] days = [.. periods.Select(period => Enumerable.Repeat(period, Hours).ToArray())];
        return new UrdbSchedule(days, days);
    }

    public int PeriodAt(DateTimeOffset local) =>
        (local.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? Weekends : Weekdays)[local.Month - 1][local.Hour];

    /// <summary>The times of a period, as one list for each set of months that have the same.</summary>
    public IEnumerable<ClockTimes[]> Seasons(int period) => Enumerable.Range(0, Months)
        .GroupBy(month => (OnWeekdays: HoursOf(Weekdays[month], period), AtWeekends: HoursOf(Weekends[month], period)), month => month + 1)
        .Select(season =>
        {
            ImmutableArray<int>? months = season.Count() == Months ? null : [.. season];
            IEnumerable<ClockTimes> Times(int hours, ImmutableArray<int>? days) =>
                Runs(hours).Select(run => new ClockTimes(months, days, run.From, run.To));

            (int onWeekdays, int atWeekends) = season.Key;
            return onWeekdays == atWeekends
                ? Times(onWeekdays, null).ToArray()
                : [.. Times(onWeekdays, MondayToFriday), .. Times(atWeekends, SaturdayAndSunday)];
        });

    /// <summary>One bit an hour.</summary>
    private static int HoursOf(int[] day, int period) => day.Select((each, hour) => each == period ? 1 << hour : 0).Sum();

    /// <summary>A run may pass midnight, since each moment counts with its own date.</summary>
    private static IEnumerable<(string? From, string? To)> Runs(int hours)
    {
        bool Has(int hour) => ((hours >> (hour % Hours)) & 1) == 1;
        int End(int first) => Enumerable.Range(first, Hours).First(hour => !Has(hour));
        static string Time(int hour) => Invariant($"{(hour > Hours ? hour - Hours : hour):00}:00");

        IEnumerable<int> day = Enumerable.Range(0, Hours);
        return day.All(Has)
            ? [(null, null)]
            : day.Where(hour => Has(hour) && !Has(hour + Hours - 1)).Select(hour => ((string?)Time(hour), (string?)Time(End(hour))));
    }
}
