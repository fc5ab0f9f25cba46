using System.Text.RegularExpressions;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>What a publisher's files leave unsaid. Nothing here says how to parse them, and each use is warned of.</summary>
/// <param name="Publisher">For messages.</param>
/// <param name="Headings">A pattern for each heading by which the layout is known, in lower case and with no spaces or underscores.</param>
internal sealed record KnownLayout(string Publisher, params string[] Headings)
{
    private static readonly TimeSpan AustralianMarketTime = TimeSpan.FromHours(10);

    private static readonly KnownLayout[] All =
    [
        new("CAISO", "(netdemand|demand|renewables|supply)[0-9]{1,2}/[0-9]{1,2}/[0-9]{4}(undefined)?")
        {
            Unit = "MW", DateOrder = Import.DateOrder.MonthFirst,
        },
        new("AEMO", "settlementdate", "totaldemand|rrp", "region(id)?")
        {
            Unit = "MW", Stamps = Import.Stamps.End, Offset = AustralianMarketTime, Price = ("RRP", "AUD/MWh"),
        },
        new("NEM12", Plain(Nem12Sheet.TimeHeading)) { Offset = AustralianMarketTime },
        new("NESO", "settlementdate", "settlementperiod", "nd", "tsd") { Unit = "MW", Load = "ND", LoadIsNetOfSolar = true },
        new("ERCOT", "operday", "hourending", "total") { Unit = "MW", Load = "TOTAL", DateOrder = Import.DateOrder.MonthFirst },
        new("ERCOT", "hourending", "coast", "ercot") { Unit = "MW", Load = "ERCOT", DateOrder = Import.DateOrder.MonthFirst },
        new("NYISO", "timestamp", "name", "ptid") { Unit = "MW", DateOrder = Import.DateOrder.MonthFirst },
        new("PJM", "datetimebeginningutc", "datetimebeginningept") { DateOrder = Import.DateOrder.MonthFirst },
        new("PVGIS", "time", "p", "hsun", "t2m") { Unit = "W", Solar = "P", Offset = TimeSpan.Zero },
        new("EnergyPlus", "date/time", @".*\]\((hourly|timestep)\)")
        {
            Stamps = Import.Stamps.End, DateOrder = Import.DateOrder.MonthFirst,
        },
        new("OCPI", "startdatetime", "(end|stop)datetime", "totalenergy") { Unit = "kWh" },
    ];

    public string? Unit { get; init; }

    public DateOrder? DateOrder { get; init; }

    public Stamps? Stamps { get; init; }

    /// <summary>Of times that carry none.</summary>
    public TimeSpan? Offset { get; init; }

    /// <summary>The heading of the load.</summary>
    public string? Load { get; init; }

    public string? Solar { get; init; }

    public (string Heading, string Unit)? Price { get; init; }

    /// <summary>Taking the file's solar off such a load would count it twice.</summary>
    public bool LoadIsNetOfSolar { get; init; }

    public static KnownLayout? Of(Table table)
    {
        string[] found = [.. table.Columns.Select(column => Plain(column.Heading.Text))];
        bool IsFound(string pattern) => Array.Exists(found, heading => Regex.IsMatch(heading, $"^({pattern})$"));
        return Array.Find(All, layout => Array.TrueForAll(layout.Headings, IsFound));
    }

    private static string Plain(string heading) => heading.Replace(" ", "").Replace("_", "").ToLowerInvariant();
}
