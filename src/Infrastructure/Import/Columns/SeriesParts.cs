using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>What the caller has said of one series, and the names of the parts that say it.</summary>
internal sealed record SeriesParts(ColumnRole Role, string? Column, string? Unit, ValueKind? Kind)
{
    public (string Part, string? Value) TimeColumn { get; init; }

    public (string Part, Stamps? Value) Stamps { get; init; }

    public (string Part, string? Value) Where { get; init; }

    public string UnitPart => Role.Name + "Unit";

    public string KindPart => Role.Name + "Kind";

    public static SeriesParts OfLoad(ImportRequest request) => new(Roles.Load, request.LoadColumn, request.LoadUnit, request.LoadKind)
    {
        TimeColumn = ("timeColumn", request.TimeColumn),
        Stamps = ("stamps", request.Stamps),
        Where = ("where", request.Where),
    };

    /// <summary>timeColumn also serves a solar file that has that heading.</summary>
    public static SeriesParts OfSolarFile(ImportRequest request, Table table) =>
        new(Roles.Solar, request.SolarColumn, request.SolarUnit, request.SolarKind)
        {
            TimeColumn = ("solarTimeColumn", request.SolarTimeColumn ?? (table.Has(request.TimeColumn) ? request.TimeColumn : null)),
            Stamps = ("solarStamps", request.SolarStamps),
            Where = ("solarWhere", request.SolarWhere),
        };

    /// <summary>Solar in the load's file is read as the load is, unless its own parts are set.</summary>
    public static SeriesParts OfSolarColumn(ImportRequest request) =>
        new(Roles.Solar, request.SolarColumn, request.SolarUnit, request.SolarKind)
        {
            TimeColumn = request.SolarTimeColumn is { } time ? ("solarTimeColumn", time) : OfLoad(request).TimeColumn,
            Stamps = request.SolarStamps is { } stamps ? ("solarStamps", stamps) : OfLoad(request).Stamps,
            Where = request.SolarWhere is { } where ? ("solarWhere", where) : OfLoad(request).Where,
        };

    public static SeriesParts OfPrices(ImportRequest request) => new(Roles.Price, request.PriceColumn, request.PriceUnit, null)
    {
        TimeColumn = ("priceTimeColumn", request.PriceTimeColumn),
        Stamps = ("priceStamps", request.PriceStamps),
        Where = ("priceWhere", request.PriceWhere),
    };
}
