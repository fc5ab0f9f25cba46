using System.Text.RegularExpressions;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>The spellings of a unit in a heading that its words alone do not show: multipliers, and units within longer ones.</summary>
internal static partial class HeadedUnit
{
    private const string AnyUnit = @"[kmgt]?wh?(?!\p{L})";

    private static readonly (string Words, double Factor)[] Multipliers =
    [
        ("千 천 thousand thousands tsd 1000 1,000 1.000 000 000s 10^3", 1e3), ("万 萬 만 10000 10,000 10^4", 1e4),
        ("百万 million millions mio 10^6", 1e6), ("億 亿", 1e8), ("100", 100), ("10", 10), ("0.1 0,1", 0.1), ("0.01 0,01", 0.01),
    ];

    /// <summary>Writes "kilowatt hours" and kWh/h as units, and drops what only holds one: W/m², kWh/km, mW, a lone J.</summary>
    public static string Mend(string text)
    {
        static string Symbol(Match match) => match.Groups["prefix"].Value is [var letter, ..] ? $"{letter}wh".ToUpperInvariant() : "Wh";

        text = SpelledOut().Replace(text, Symbol);
        return NoUnit().Replace(PerHour().Replace(text, ""), " ");
    }

    /// <summary>The text within brackets, where a unit counts before one outside them.</summary>
    public static string Bracketed(string text) => string.Join(" ", Brackets().Matches(text).Select(match => match.Value));

    public static Unit? Multiply(Unit? unit, string text)
    {
        string word = unit is null ? "" : Multiplier().Match(text).Groups["by"].Value.ToLowerInvariant();
        double factor = Array.Find(Multipliers, entry => entry.Words.Split(' ').Contains(word)).Factor;
        return factor == 0 ? unit : unit! with { Name = $"{Faults.Show(factor)} {unit.Name}", Factor = factor * unit.Factor };
    }

    /// <summary>As in "Contracted power: 50 kW", which says nothing of a column.</summary>
    public static bool StatesAmount(string text) => Amount().IsMatch(text) && !Multiplier().IsMatch(text);

    [GeneratedRegex(@"(?<prefix>kilo|mega|giga)?watt[ _-]?(hours?|stunden?|heures?)", RegexOptions.IgnoreCase)]
    private static partial Regex SpelledOut();

    [GeneratedRegex(@"(?<=w)h ?/ ?h(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex PerHour();

    [GeneratedRegex(
        @"(?i:[kmg]?wh?[ _]?(/|per[ _])[ _]?(m\^?2|sq|ft|km|mi(?!n)|100|kwp?)\w*)|(?<!\p{L})mWh?(?!\p{L})|(?<![\p{L}(\[])[jJ](?!\p{L})"
            + @"|(?i:(?<!\p{L})[km]?w[ _-]?(p|peak)(?=[)\]]))")]
    private static partial Regex NoUnit();

    [GeneratedRegex(@"[(\[][^()\[\]]*[)\]]")]
    private static partial Regex Brackets();

    /// <summary>Figures multiply only where they open a bracket or follow "in" or "x", since "PV 100 kW" names a size.</summary>
    [GeneratedRegex(
        @"(?<by>百万|[千천万萬만億亿]|thousands?|millions?|tsd|mio)\.? *(of )?" + AnyUnit
            + @"|(\bin |[x×*'] ?|[(\[](?=0|1[,.]?000|10[\^,]))(?<by>[0-9][0-9.,^]*s?) *" + AnyUnit
            + "|" + AnyUnit + @" ?[x×*] ?(?<by>[0-9][0-9.,^]*)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Multiplier();

    [GeneratedRegex("[0-9] ?" + AnyUnit, RegexOptions.IgnoreCase)]
    private static partial Regex Amount();
}
