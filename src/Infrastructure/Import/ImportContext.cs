using NodaTime;

namespace V2GService.Infrastructure.Import;

/// <summary>What every reader of one import shares: the request, the horizon, and the warnings so far.</summary>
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

    public List<Notice> Warnings { get; } = [];

    public List<Coverage> Coverages { get; } = [];

    /// <summary>By part.</summary>
    public Dictionary<string, Table> Tables { get; } = [];

    /// <summary>By part: the values in a file that would settle a refusal.</summary>
    public Dictionary<string, string[]> Offers { get; private init; } = [];

    /// <summary>What could be read for the horizon, also where the import is then refused.</summary>
    public FileContents? Contents { get; set; }

    /// <summary>An empty context for trying one reading of a file, whose warnings are kept only if it is chosen.</summary>
    public ImportContext Trial() => new(request, zone, start, periods, limits) { HasHorizon = HasHorizon, Offers = Offers };

    public void Adopt(ImportContext trial)
    {
        Warnings.AddRange(trial.Warnings);
        Coverages.AddRange(trial.Coverages);
    }

    public DateTimeOffset Midnight(DateTime day) => zone.AtStartOfDay(LocalDate.FromDateTime(day)).ToDateTimeOffset();

    public void Warn(string code, Upload file, string message) => Warnings.Add(new Notice(code, $"{file}: {message}", file.Part));

    public void SkipRow(Upload file, string place, string why)
    {
        int count = _skipped[file.Part] = _skipped.GetValueOrDefault(file.Part) + 1;
        if (count <= MostRowsNamed + 1)
        {
            Warn(
                "rowSkipped",
                file,
                count <= MostRowsNamed
                    ? $"{place} was skipped: {why}."
                    : $"more rows were skipped; only the first {MostRowsNamed} are named.");
        }
    }

    public DateTimeOffset OnClock(DateTimeOffset time) => NodaTime.Instant.FromDateTimeOffset(time).InZone(zone).ToDateTimeOffset();

    public string Show(DateTimeOffset time) => Faults.Show(OnClock(time));
}
