using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Whether a file's dates such as 15/06/17 end with their year, as most do, or begin with it.</summary>
/// <param name="ComeFirst">Whether they are read year first.</param>
/// <param name="Doubt">What the user is to be told, if the other reading may be the one that was meant.</param>
internal sealed record ShortYears(bool ComeFirst, YearPlaceAssumed? Doubt = null)
{
    private static readonly DateReading YearFirst = new(DateOrder.YearFirst, default);

    /// <summary>By the caller's choice or the publisher's, else by the horizon that was asked for, else by how the dates run.</summary>
    /// <param name="dates">All of a file's dates, in its own order.</param>
    /// <param name="chosen">The caller's order, or the publisher's.</param>
    /// <param name="context">The import.</param>
    public static ShortYears Of(WrittenDate[] dates, DateOrder? chosen, ImportContext context)
    {
        WrittenDate[] open = [.. dates.Where(date => date.Spelling == YearSpelling.Short).Distinct()];
        int fitting = open.Count(date => date.On(YearFirst) is not null);
        if (chosen is not null || fitting < open.Length)
        {
            return new ShortYears(chosen == DateOrder.YearFirst && 2 * fitting > open.Length);
        }

        DateReading[] yearLast = [.. DateOrders.Possible(open).Select(order => new DateReading(order, default))];
        int differing = Array.FindIndex(open, date => Array.Exists(yearLast, reading => date.On(reading) != date.On(YearFirst)));
        if (differing < 0 || Array.Exists(yearLast, reading => DateChecks.RunsCloser(dates, reading, YearFirst)))
        {
            return new ShortYears(ComeFirst: false);
        }

        bool Reaches(DateReading reading) => (context.Request.Start ?? context.Request.End) is not null
            && Array.Exists(open, date => date.On(reading) >= context.Start.Date && date.On(reading) <= context.End.Date);
        (bool firstReaches, bool lastReaches) = (Reaches(YearFirst), Array.Exists(yearLast, Reaches));
        bool seemFirst = Array.Exists(dates, date => date.Spelling == YearSpelling.ShortAndFirst)
            || Array.TrueForAll(yearLast, reading => DateChecks.RunsCloser(dates, YearFirst, reading));
        bool comeFirst = firstReaches != lastReaches ? firstReaches : seemFirst;
        bool isSettled = lastReaches && !firstReaches && !seemFirst;
        return new ShortYears(comeFirst, isSettled ? null : new YearPlaceAssumed(open[differing], comeFirst));
    }
}
