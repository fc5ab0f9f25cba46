using System.Text.RegularExpressions;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>What a price is given in, as in EUR/MWh or ct/kWh.</summary>
internal static partial class PriceUnit
{
    private const int CentsPerUnit = 100;

    private static readonly string[] Cents = ["ct", "cts", "cent", "cents", "centimes", "pence", "rp", "rappen", "ore", "øre"];

    /// <summary>A dollar sign may be many countries', so it stays a sign.</summary>
    private static readonly (string Sign, string Name)[] Signs = [("€", "EUR"), ("£", "GBP"), ("$", "$")];

    private static readonly string[] Codes = ["EUR", "USD", "GBP", "CHF", "CAD", "AUD", "NZD", "DKK", "NOK", "SEK", "PLN", "CZK", "JPY"];

    public static bool NamesMoney(Heading heading) => MoneyIn(heading).Length > 0 && heading.Unit?.Quantity == Quantity.Energy;

    public static string? CurrencyOf(Heading heading) =>
        Array.Find(Codes, code => heading.Has([code.ToLowerInvariant(), code.ToLowerInvariant() + "per"]))
            ?? Array.Find(Signs, sign => heading.Text.Contains(sign.Sign, StringComparison.Ordinal)).Name;

    /// <summary>The currency and the word ct, as far as a heading has them.</summary>
    public static string MoneyIn(Heading heading) => $"{CurrencyOf(heading)} {(IsInCents(heading) ? "ct" : "")}".Trim();

    /// <summary>A unit that converts to whole currency per kWh, whatever the interval. Null if no unit of energy is named.</summary>
    public static Unit? Of(Heading heading) => heading.Unit is { Quantity: Quantity.Energy } energy
        ? new Unit(
            $"{(IsInCents(heading) ? "cents" : CurrencyOf(heading) ?? "currency")} per {energy.Name}",
            Quantity.Rate,
            1 / energy.Factor / (IsInCents(heading) ? CentsPerUnit : 1))
        : null;

    /// <summary>A price as accounts write it, such as $0.12, (4.50) or 4.50-, as a plain number.</summary>
    public static Cell Figure(Cell cell) => cell.Number is not null || cell.IsMissing
        ? cell
        : new Cell(string.Concat(cell.Text.Where(letter => letter is not ('$' or '€' or '£'))).Trim() switch
        {
            ['(', .. var amount, ')'] => "-" + amount.Trim(),
            [.. var amount, '-'] => "-" + amount.Trim(),
            var amount => amount.Replace("- ", "-"),
        });

    private static bool IsInCents(Heading heading) =>
        heading.Has(Cents) || heading.Text.Contains('¢', StringComparison.Ordinal)
        || (heading.Has(["c", "p"]) && Letter().IsMatch(heading.Text));

    /// <summary>One letter is money only beside its unit, and not in "Zone C price".</summary>
    [GeneratedRegex(@"(?<![\p{L}°])[cp][ _.]*(€|eur|\$)?[ _]*(/|per|[kmg]wh)|[(\[][cp][)\]]|(€|eur|\$) ?c\b", RegexOptions.IgnoreCase)]
    private static partial Regex Letter();
}
