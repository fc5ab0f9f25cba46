using V2GService.Infrastructure.Import.Bytes;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Records;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>What the files of an import hold for its horizon. Each file is read even if another is refused.</summary>
internal sealed record FileContents(
    double[]? LoadKw, double[]? SolarKw, LoggedStay[] Stays, Circuit[]? Circuits, Tariff? Utility, Tariff? Prices)
{
    public static FileContents Read(ImportFiles files, ImportContext context, Refusals refusals)
    {
        T? From<T>(Upload? file, Func<Upload, T?> read) => file is null ? default : refusals.Attempt(() => read(file));

        Table? load = From(files.Load, file => TableFinder.Open(file, context, Roles.Load, Roles.Solar));
        SeriesParts parts = SeriesParts.OfLoad(context.Request);
        double[]? loadKw = load is null ? null : refusals.Attempt(() => new SeriesReader(load, parts, context).Read(required: true));
        double[]? solarKw = files.Solar is null && load is not null
            ? SolarColumn(load, context, refusals)
            : From(files.Solar, file => SolarFile(file, context));
        LoggedStay[]? stays = From(files.Vehicles, file => Log(file, files.Trips is not null, context));
        RosteredTrip[]? trips = From(files.Trips, file => new RosterReader(file, context).Read());
        if (trips is not null && context.HasHorizon && (stays is not null || files.Vehicles is null))
        {
            stays = From(files.Trips, file => Roster.Assign(trips, stays ?? Roster.FleetOf(trips, context), file, context));
        }

        return new FileContents(
            loadKw,
            solarKw,
            stays ?? [],
            From(files.Circuits, file => CircuitReader.Read(file, context)),
            From(files.Tariff, file => new UrdbReader(Archives.Unpack(file, context.Limits), context).Read()),
            From(files.Prices, file => TariffBuilder.ReadPrices(file, context)));
    }

    private static double[]? SolarFile(Upload file, ImportContext context)
    {
        var table = TableFinder.Open(file, context, Roles.Solar);
        return new SeriesReader(table, SeriesParts.OfSolarFile(context.Request, table), context).Read(required: true);
    }

    /// <summary>Where the load has been refused, only what solar needs beyond it is added.</summary>
    private static double[]? SolarColumn(Table load, ImportContext context, Refusals refusals)
    {
        bool loadIsRefused = refusals.Found.Count > 0;
        try
        {
            return new SeriesReader(load, SeriesParts.OfSolarColumn(context.Request), context).Read(required: false);
        }
        catch (ObstacleException refusal)
        {
            bool IsNews(Obstacle obstacle) =>
                !loadIsRefused || (obstacle is Question question && question.Part.StartsWith("solar", StringComparison.Ordinal));
            refusals.Add(new ObstacleException([.. refusal.Obstacles.Where(IsNews)]));
            return null;
        }
    }

    private static LoggedStay[] Log(Upload file, bool hasRoster, ImportContext context)
    {
        ColumnRole[] roles = hasRoster ? [Roles.FleetVehicle, Roles.Capacity, .. StayColumns.Sought] : StayColumns.Sought;
        Table table = TableFinder.Open(file, context, roles).Where(context.Request.VehiclesWhere, "vehiclesWhere");
        return new StayReader(table, context, hasRoster).Read();
    }
}
