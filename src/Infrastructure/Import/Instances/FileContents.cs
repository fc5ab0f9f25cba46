using System.Collections.Immutable;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Records;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Prices or emissions, one for each period.</summary>
internal sealed record Rates(ImmutableArray<double> PerKwh, string? Currency);

/// <summary>What the files of an import hold for its horizon. Each file is read even if another is refused.</summary>
internal sealed class FileContents
{
    private readonly ImportContext _context;
    private readonly Refusals _refusals;

    public FileContents(ImportFiles files, ImportContext context, Refusals refusals)
    {
        (_context, _refusals) = (context, refusals);
        ImportRequest request = context.Request;
        SeriesParts solar = SeriesParts.OfSolar(request), exports = SeriesParts.OfExportPrices(request);
        SeriesParts exportColumn = exports with { Role = Roles.ExportPrice, Unit = exports.Unit ?? request.PriceUnit };

        (LoadKw, SolarKw) = Pair(files.Load, SeriesParts.OfLoad(request), files.Solar is null ? solar : null, Power);
        SolarKw ??= From(files.Solar, file => SolarFile(file, solar));
        Stays = StaysOf(files) ?? [];
        Circuits = From(files.Circuits, file => CircuitReader.Read(file, context));
        Utility = From(files.Tariff, file => new UrdbReader(file, hasPrices: files.Prices is not null, context).Read());
        (Prices, ExportPrices) = Pair(files.Prices, SeriesParts.OfPrices(request), files.ExportPrices is null ? exportColumn : null, Rate);
        ExportPrices ??= Pair(files.ExportPrices, exports, null, Rate).Main;
        Carbon = Pair(files.Carbon, SeriesParts.OfCarbon(request), null, Rate).Main;

        // A dollar sign may be any country's.
        if ((Prices?.Currency ?? Utility?.Tariff.Currency, ExportPrices?.Currency) is ({ } drawn and not "$", { } fedBack and not "$")
            && drawn != fedBack)
        {
            refusals.Add((files.ExportPrices ?? files.Prices)!.Refuse(new CurrenciesDiffer(drawn, fedBack)));
        }
    }

    private delegate T? SeriesRead<T>(Table table, SeriesParts parts, bool required);

    public double[]? LoadKw { get; }

    public double[]? SolarKw { get; }

    public LoggedStay[] Stays { get; }

    public Circuit[]? Circuits { get; }

    public UtilityTariff? Utility { get; }

    public Rates? Prices { get; }

    public Rates? ExportPrices { get; }

    public Rates? Carbon { get; }

    private T? From<T>(Upload? file, Func<Upload, T?> read) => file is null ? default : _refusals.Attempt(() => read(file));

    private double[]? Power(Table table, SeriesParts parts, bool required) => new SeriesReader(table, parts, _context).Read(required);

    private Rates? Rate(Table table, SeriesParts parts, bool required)
    {
        SeriesReader reader = new(table, parts, _context);
        return reader.Read(required) is { } values ? new Rates([.. values.Select(Rounding.Price)], reader.Currency) : null;
    }

    /// <summary>A file's series, and one that may stand beside it. If both are refused, the second adds only its own needs.</summary>
    private (T? Main, T? Beside) Pair<T>(Upload? file, SeriesParts main, SeriesParts? beside, SeriesRead<T> read)
    {
        TableQuery query = main.Query(beside is null ? [] : [beside.Role]);
        if (From(file, each => TableFinder.Open(each, _context, query)) is not { } table)
        {
            return default;
        }

        int before = _refusals.Found.Count;
        T? first = _refusals.Attempt(() => read(table, main, required: true));
        if (beside is null)
        {
            return (first, default);
        }

        try
        {
            Table own = beside.Where.Value is null ? table : TableFinder.Open(file!, _context, query with { Where = beside.Where });
            return (first, read(own, beside.Within(main), required: false));
        }
        catch (ObstacleException refusal)
        {
            bool IsNews(Obstacle obstacle) => _refusals.Found.Count == before
                || (obstacle is Question question && question.Part.StartsWith(beside.Prefix, StringComparison.Ordinal));
            _refusals.Add(new ObstacleException([.. refusal.Obstacles.Where(IsNews)]));
            return (first, default);
        }
    }

    /// <summary>timeColumn also serves a solar file that has that heading.</summary>
    private double[]? SolarFile(Upload file, SeriesParts parts)
    {
        Table table = TableFinder.Open(file, _context, parts.Query());
        string? times = parts.TimeColumn.Value ?? (table.Has(_context.Request.TimeColumn) ? _context.Request.TimeColumn : null);
        return Power(table, parts with { TimeColumn = (parts.TimeColumn.Part, times) }, required: true);
    }

    private LoggedStay[]? StaysOf(ImportFiles files)
    {
        LoggedStay[]? stays = From(files.Vehicles, file => Log(file, hasRoster: files.Trips is not null));
        RosteredTrip[]? trips = From(files.Trips, file => new RosterReader(file, _context).Read());
        return trips is not null && _context.HasHorizon && (stays is not null || files.Vehicles is null)
            ? From(files.Trips, file => Roster.Assign(trips, stays ?? Roster.FleetOf(trips, _context), file))
            : stays;
    }

    private LoggedStay[] Log(Upload file, bool hasRoster)
    {
        ColumnRole[] roles = hasRoster ? [Roles.FleetVehicle, Roles.Capacity, .. StayColumns.Sought] : StayColumns.Sought;
        Table table = TableFinder.Open(file, _context, roles).Where(_context.Request.VehiclesWhere, "vehiclesWhere");
        return new StayReader(table, _context, hasRoster).Read();
    }
}
