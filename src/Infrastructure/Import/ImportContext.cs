using NodaTime;

namespace V2GService.Infrastructure.Import;

/// <summary>What every reader of one import shares: the request, the horizon, and the findings so far.</summary>
internal sealed class ImportContext(ImportRequest request, DateTimeZone zone, DateTimeOffset start, int periods, Limits limits)
{
    /// <summary>A file that is mostly unreadable must not turn into a list as long as itself.</summary>
    private const int MostRowsNamed = 1000;

    private readonly Dictionary<string, int> _skipped = [];

    public ImportRequest Request => request;

    public DateTimeZone Zone => zone;

    public Limits Limits => limits;

    public DateTimeOffset Start => start;

    public DateTimeOffset End => start.AddMinutes((double)periods * request.PeriodMinutes);

    public int Periods => periods;

    /// <summary>Without one, files are read only to see what they cover, and Start is a stand-in.</summary>
    public bool HasHorizon { get; init; } = true;

    public List<Finding> Findings { get; } = [];

    /// <summary>An empty context for trying one reading of a file, whose findings are kept only if it is chosen.</summary>
    public ImportContext Trial() => new(request, zone, start, periods, limits) { HasHorizon = HasHorizon };

    public void Adopt(ImportContext trial) => Findings.AddRange(trial.Findings);

    public DateTimeOffset Midnight(DateTime day) => zone.AtStartOfDay(LocalDate.FromDateTime(day)).ToDateTimeOffset();

    public void Note(Upload? file, Finding finding) => Findings.Add(finding with { File = file });

    public void SkipRow(Upload file, string place, SkipCause cause, string seen = "")
    {
        int count = _skipped[file.Part] = _skipped.GetValueOrDefault(file.Part) + 1;
        if (count <= MostRowsNamed + 1)
        {
            Note(file, count <= MostRowsNamed ? new RowSkipped(place, cause, seen) : new MoreRowsSkipped(MostRowsNamed));
        }
    }

    public DateTimeOffset OnClock(DateTimeOffset time) => NodaTime.Instant.FromDateTimeOffset(time).InZone(zone).ToDateTimeOffset();
}
