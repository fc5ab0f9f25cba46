using System.Globalization;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>Reads how long each row of a series lasts, where the file says: by an end, a range or a duration.</summary>
internal sealed class StatedLengths
{
    private static readonly string[] Lengths = [.. Vocabulary.Length, .. Vocabulary.Resolution];

    /// <summary>Any other word, as in "sunshine duration", makes it the length of something else.</summary>
    private static readonly string[] Plain =
        [.. Lengths, .. Vocabulary.Period, .. Vocabulary.Time, .. Vocabulary.Seconds, .. Vocabulary.Minutes, .. Vocabulary.Hours, "in"];

    private readonly Column _main;
    private readonly Column? _end;
    private readonly Column? _duration;
    private readonly bool _hasRanges;

    public StatedLengths(Table table, Column main)
    {
        bool IsEnd(Column column) =>
            column.Heading.Has(Vocabulary.Finish) && TimeCells.KindOf(table, column) is TimeKind.Clock or TimeKind.DateAndClock;

        _main = main;
        _end = IsEnd(main) ? null : table.Columns.Skip(main.Index + 1).FirstOrDefault(IsEnd);
        _duration = table.Columns.FirstOrDefault(IsLengthColumn);
        _hasRanges = table.Mostly(main, cell => Stamp.EndOfRange(cell.Text) is not null);
    }

    /// <summary>Whether each row has its end too, so that its time is a start.</summary>
    public bool HasEnds => _end is not null || _hasRanges;

    public static bool IsLengthColumn(Column column) => column.Heading.Has(Lengths) && column.Heading.Words.IsSubsetOf(Plain);

    /// <summary>In seconds; null if the heading names no unit of time.</summary>
    public static double? UnitOf(Heading heading) => heading.Has(Vocabulary.Seconds) ? 1
        : heading.Has(Vocabulary.Minutes) ? TimeSpan.SecondsPerMinute
        : heading.Has(Vocabulary.Hours) ? TimeSpan.SecondsPerHour
        : null;

    /// <summary>In seconds; 0 if the row does not say. An end counts by its time of day, so whole days are left to the times.</summary>
    public double Of(Row row, Stamp start)
    {
        Stamp? end = _end is not null ? TimeCells.Read(row[_end.Index]) : _hasRanges ? Stamp.EndOfRange(row[_main.Index].Text) : null;
        if (end is { } until)
        {
            TimeSpan length = (until.Time ?? TimeSpan.Zero) - start.Time!.Value - (until.Offset - start.Offset ?? TimeSpan.Zero);
            return (length.TotalSeconds + (2 * TimeSpan.SecondsPerDay)) % TimeSpan.SecondsPerDay;
        }

        string text = _duration is null ? "" : row[_duration.Index].Text;
        double? seconds = double.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, out double number)
            ? number * UnitOf(_duration!.Heading)
            : null;
        return text.Length == 0 ? 0 : (Durations.FromSeconds(seconds) ?? Durations.Parse(text))?.TotalSeconds ?? 0;
    }
}
