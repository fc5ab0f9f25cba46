using System.Globalization;

namespace V2GService.Infrastructure.Reports;

/// <summary>Figures as a reader wants them, the same on every machine.</summary>
internal static class Words
{
    public const string Unknown = "–";

    /// <summary>At least three digits, but no more than two decimals.</summary>
    public static string Number(double value) => Number(value, Math.Abs(value) switch { >= 100 or 0 => 0, >= 10 => 1, _ => 2 });

    /// <summary>Adding zero turns a rounded −0 into 0.</summary>
    public static string Number(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture);

    public static string Amount(double value, string unit) => $"{Number(value)} {unit}";

    public static string Money(double value, Instance instance) => $"{Number(value, 2)} {instance.Tariff?.Currency}".TrimEnd();

    public static string Percent(double? share) => share is { } known
        ? (Math.Round(100 * known, 1) + 0.0).ToString("0.#", CultureInfo.InvariantCulture) + "%"
        : Unknown;

    /// <summary>Rounded up, so that a bound is never shown as tighter than it is.</summary>
    public static string PercentAtMost(double share) => Percent(Math.Round(share, 3, MidpointRounding.ToPositiveInfinity));

    public static string Count(int count, string noun) => $"{Number(count, 0)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>On the site's clock.</summary>
    public static string Time(Lot lot, DateTimeOffset time) =>
        lot.Horizon.OnClock(time).ToString("d MMM yyyy HH:mm", CultureInfo.InvariantCulture);

    public static string Time(Lot lot, int period) => Time(lot, lot.Horizon.StartOf(period));

    /// <summary>The least and the most, or the one value that they all have.</summary>
    public static string Range(IReadOnlyCollection<double> values, Func<double, string> show, string unit) =>
        (show(values.Min()), show(values.Max())) switch
        {
            var (least, most) when least == most => $"{least} {unit}",
            var (least, most) => $"{least} to {most} {unit}",
        };

    public static string LimitName(string id) => id switch
    {
        Limit.SiteName => "the grid connection",
        Limit.StationName => "the chargers' supply",
        _ => $"the circuit “{id}”",
    };

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];
}
