using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>Where a row's time comes from: one column, or a date in one and a time of day in another.</summary>
/// <param name="Main">The column with the time of day, or with the hour's number.</param>
/// <param name="Date">The column with the date, if that is apart.</param>
internal sealed record TimeSource(Column Main, Column? Date = null)
{
    private const int LongestZone = 4;

    private readonly TimeSpan? _headedOffset = IsUtc(Main) || (Date is not null && IsUtc(Date)) ? TimeSpan.Zero : null;

    /// <summary>Set if Main holds numbers of hours or periods.</summary>
    public Counter? Counter { get; init; }

    /// <summary>A column with the zone's abbreviation, for times that have no offset.</summary>
    public Column? Zone { get; init; }

    /// <summary>Whether the table itself shows that each time is the end of its interval, or its start. Null if it does not.</summary>
    public bool? AreEnds { get; init; }

    /// <summary>The publisher's clock.</summary>
    public TimeSpan? UsualOffset { get; init; }

    /// <summary>A date with no time of day is midnight, as spreadsheets write it.</summary>
    public Stamp? Read(Row row)
    {
        Cell cell = row[Main.Index];
        Stamp? main = Counter is not null ? Counter.Read(cell) : TimeCells.Read(cell);
        WrittenDate? date = Date is null ? main?.Date : TimeCells.Read(row[Date.Index])?.Date;
        if (main is not { } found || (Date is not null && date is null))
        {
            return null;
        }

        string beside = Zone is not null && row[Zone.Index] is { IsMissing: false, Text.Length: <= LongestZone } named ? named.Text : "";
        TimeSpan? offset = found.Offset ?? _headedOffset ?? (ZoneNames.IsUtc(beside) ? TimeSpan.Zero : UsualOffset);
        string? zone = offset is not null ? null : found.Zone ?? (beside.Length > 0 ? beside : null);
        return new Stamp(date, found.Time ?? TimeSpan.Zero, offset, zone);
    }

    public string TextIn(Row row) => Date is null ? row[Main.Index].Text : $"{row[Date.Index].Text} {row[Main.Index].Text}";

    public override string ToString() => Date is null ? $"{Main.Heading}" : $"{Date.Heading} with {Main.Heading}";

    /// <summary>A heading such as "Time (UTC+1)" names the local clock, not UTC.</summary>
    private static bool IsUtc(Column column) =>
        column.Heading.Has(Vocabulary.Utc) && !column.Heading.Words.Any(word => char.IsDigit(word[0]) && word.Trim('0').Length > 0);
}
