using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

internal sealed record MarkFromSeparator(string Example, DecimalMark Mark) : Remark;

internal sealed record YearsMissing : Remark;

internal sealed record YearsPadded(int Year) : Remark;

internal sealed record YearPlaceAssumed(WrittenDate Example, bool ComesFirst) : Remark;

internal sealed record SwappedDates(bool SwappedBack) : Remark;

internal sealed record OrderFromHorizon(DateOrder Order) : Remark;

/// <summary>With no offset, the abbreviation is unknown.</summary>
internal sealed record ForeignZone(string Name, TimeSpan? Offset) : Remark;

internal sealed record HeadedClockIgnored(Heading Column, TimeSpan Used) : Remark;

internal sealed record LayoutClock(string Publisher, TimeSpan Offset) : Remark;

internal sealed record LayoutStamps(string Publisher, Stamps Stamps, string Part) : Remark;

internal sealed record StampsAssumed(TimeSource Source, bool AreEnds, string Part) : Remark;

internal sealed record StampsIgnored(string Part, bool AreReadings) : Remark;

internal sealed record PeriodLength(Heading Column, int Minutes) : Remark;

internal sealed record DayCountedThrough(DateTime Day) : Remark;

internal sealed record TypicalDay : Remark;

internal sealed record RisingValues(Heading Column, bool Resets, bool AreReadings, string Part) : Remark;

internal sealed record MeterReset(string Place) : Remark;

internal sealed record RiseSpread(string From, string To) : Remark;

internal sealed record SeriesTakeTurns(int Usual, int Chosen) : Remark;

internal sealed record NoTimes(TimeSource Source) : Obstacle;

internal sealed record PeriodsFillNoDay(Heading Column, int Count) : Obstacle;

internal sealed record OnlyTotals(string Series, bool AreDaily) : Obstacle;

internal sealed record DaysWithoutDates : Obstacle;

internal sealed record TooManyRepeats(int Rows) : Obstacle;

internal sealed record TooFewReadings(ColumnRole Role) : Obstacle;

internal sealed record SeriesInterleave : Obstacle;

internal sealed record ConflictingValues(string Place, string OtherPlace, DateTimeOffset Time) : Obstacle;

internal sealed record OpenDecimalMark(string Example) : Question("decimalMark");

internal abstract record DateQuestion() : Question("dateOrder");

internal sealed record OpenDateOrder(bool HasHorizon) : DateQuestion;

internal sealed record MixedDateOrders : DateQuestion;

internal sealed record DatesSeemSwapped : DateQuestion;

internal sealed record OpenYearPlace(YearPlaceAssumed Assumed) : DateQuestion;

internal sealed record NoTimeColumn(string Part) : Question(Part);

internal sealed record OpenStamps(string Part, TimeSource Source, bool AreUneven) : Question(Part);

internal sealed record OpenKind(string Part, Heading Column, bool Resets) : Question(Part);

internal sealed record PowerPlusEnergy(string Part) : Question(Part);

internal sealed record MixedUnits(string Part, string Place, string Seen, Unit Usual) : Question(Part);

/// <summary>Each of its columns tells the series apart by its names.</summary>
internal sealed record RowsOfSeveralSeries(string Part, (Heading Heading, string[] Names)[] Columns) : Question(Part)
{
    /// <summary>A preview lists this many of a column's names.</summary>
    private const int MostOffered = 500;

    public override IEnumerable<string> Choices =>
        Columns.SelectMany(column => column.Names.Take(MostOffered).Append("*").Select(name => $"{column.Heading.Text}={name}"));
}
