using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import;

/// <summary>What a publisher's files leave unsaid. Nothing here says how to parse them.</summary>
internal sealed partial record KnownLayout(string Publisher, Regex FirstHeading, string Unit, DateOrder DateOrder)
{
    private static readonly KnownLayout[] All = [new("CAISO", Caiso(), "MW", DateOrder.MonthFirst)];

    public static KnownLayout? Of(Table table) => Array.Find(All, layout => layout.FirstHeading.IsMatch(table.Columns[0].Heading.Text));

    [GeneratedRegex(@"^(net[ _]demand|demand|renewables|supply)[ _][0-9]{1,2}/[0-9]{1,2}/[0-9]{4}(undefined)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Caiso();
}
