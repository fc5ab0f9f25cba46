using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>What a series of figures per kWh is given in.</summary>
/// <param name="UnitOf">Reads a heading, or the caller's unit.</param>
/// <param name="IsNamedIn">Whether a note surely names the unit.</param>
/// <param name="Examples">Values for the part that gives the unit.</param>
internal sealed record RateKind(Func<Heading, Unit?> UnitOf, Func<Heading, bool> IsNamedIn, string Examples)
{
    public static RateKind Price { get; } = new(PriceUnit.Of, PriceUnit.NamesMoney, "kWh, MWh, EUR/MWh or ct/kWh");

    public static RateKind Carbon { get; } = new(CarbonUnit.Of, note => CarbonUnit.Of(note) is not null, "g/kWh, kg/MWh or lb/MWh");
}

/// <summary>What the caller has said of one series, and the names of the parts that say it.</summary>
internal sealed record SeriesParts(ColumnRole Role, string? Column, string? Unit, ValueKind? Kind = null)
{
    public (string Part, string? Value) TimeColumn { get; init; }

    public (string Part, Stamps? Value) Stamps { get; init; }

    public (string Part, string? Value) Where { get; init; }

    /// <summary>Null for load and solar.</summary>
    public RateKind? Rate { get; init; }

    /// <summary>What the names of its own parts begin with.</summary>
    public string Prefix => Role.Part[..^nameof(Column).Length];

    public string UnitPart => Prefix + nameof(Unit);

    public string KindPart => Prefix + nameof(Kind);

    public (string Part, object? Value)[] Given => [(Role.Part, Column), (UnitPart, Unit), (KindPart, Kind), TimeColumn, Stamps, Where];

    public static SeriesParts OfLoad(ImportRequest request) => new(Roles.Load, request.LoadColumn, request.LoadUnit, request.LoadKind)
    {
        TimeColumn = ("timeColumn", request.TimeColumn),
        Stamps = ("stamps", request.Stamps),
        Where = ("where", request.Where),
    };

    public static SeriesParts OfSolar(ImportRequest request) =>
        new SeriesParts(Roles.Solar, request.SolarColumn, request.SolarUnit, request.SolarKind)
            .With(request.SolarTimeColumn, request.SolarStamps, request.SolarWhere);

    public static SeriesParts OfPrices(ImportRequest request) =>
        new SeriesParts(Roles.Price, request.PriceColumn, request.PriceUnit) { Rate = RateKind.Price }
            .With(request.PriceTimeColumn, request.PriceStamps, request.PriceWhere);

    public static SeriesParts OfExportPrices(ImportRequest request) =>
        new SeriesParts(Roles.OwnExportPrice, request.ExportPriceColumn, request.ExportPriceUnit) { Rate = RateKind.Price }
            .With(request.ExportPriceTimeColumn, request.ExportPriceStamps, request.ExportPriceWhere);

    public static SeriesParts OfCarbon(ImportRequest request) =>
        new SeriesParts(Roles.Carbon, request.CarbonColumn, request.CarbonUnit) { Rate = RateKind.Carbon }
            .With(request.CarbonTimeColumn, request.CarbonStamps, request.CarbonWhere);

    /// <summary>A series in another's file is read as that one is, unless its own parts are set.</summary>
    public SeriesParts Within(SeriesParts host) => this with
    {
        TimeColumn = TimeColumn.Value is null ? host.TimeColumn : TimeColumn,
        Stamps = Stamps.Value is null ? host.Stamps : Stamps,
        Where = Where.Value is null ? host.Where : Where,
    };

    /// <summary>Whether any part of its own says how to read it, so that it must be there.</summary>
    public bool IsAskedFor() =>
        Given.Where(each => each.Value is not null && each.Part != UnitPart)
            .Any(each => each.Part.StartsWith(Prefix, StringComparison.Ordinal));

    /// <param name="beside">Further series that the file may have.</param>
    public TableQuery Query(params ColumnRole[] beside) => new([Role, .. beside]) { Column = Column, Where = Where };

    private SeriesParts With(string? timeColumn, Stamps? stamps, string? where) => this with
    {
        TimeColumn = (Prefix + nameof(TimeColumn), timeColumn),
        Stamps = (Prefix + nameof(Stamps), stamps),
        Where = (Prefix + nameof(Where), where),
    };
}
