using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Turns the written ends of a stay or a trip into moments. A time that the clock skips is taken an hour later.</summary>
internal static class Intervals
{
    /// <summary>Null if there is no such day.</summary>
    public static DateTimeOffset? Start(Stamp from, DateTime? day, ImportContext context) =>
        Moments(day, from, context) is [var first, ..] ? first : null;

    /// <summary>
    /// An end with no date follows from the start's, so that it can pass midnight. In the hour that the clock repeats, the first moment
    /// that keeps the two in order is taken.
    /// </summary>
    public static (DateTimeOffset From, DateTimeOffset Until)? Between(
        Stamp from, Stamp until, DateTime? firstDay, DateReading order, ImportContext context)
    {
        DateTime? lastDay = until.Date is { } own ? own.On(order) : firstDay?.AddDays(until.Time < from.Time ? 1 : 0);
        return Start(from, firstDay, context) is { } start && Moments(lastDay, until, context) is [var earlier, ..] ends
            ? (start, earlier > start ? earlier : ends[^1])
            : null;
    }

    private static DateTimeOffset[] Moments(DateTime? day, Stamp stamp, ImportContext context) => day + stamp.Time is not { } local ? []
        : DateOrders.Moments(local, stamp, context.Zone) is { Length: > 0 } moments ? moments
        : DateOrders.Moments(local.AddHours(1), stamp, context.Zone);
}
