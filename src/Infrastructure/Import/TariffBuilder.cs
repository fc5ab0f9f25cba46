using System.Collections.Immutable;

namespace V2GService.Infrastructure.Import;

/// <summary>Makes an instance's tariff from a utility's tariff, a series of prices, or both.</summary>
internal static class TariffBuilder
{
    /// <summary>Drops the noise of arithmetic, and keeps all of a price per MWh.</summary>
    private const int Digits = 10;

    /// <summary>The shortest month. A horizon below it bears a month's demand charges against less than a month's energy.</summary>
    private const int ShortestMonthDays = 28;

    public static double Round(double price) => Math.Round(price, Digits);

    public static Tariff ReadPrices(Upload file, ImportContext context)
    {
        SeriesReader reader = new(Table.Open(file, context, Vocabulary.Price), SeriesParts.OfPrices(context.Request), context);
        ImmutableArray<double> prices = [.. (reader.Read(required: true) ?? []).Select(Round)];
        return new Tariff { Currency = reader.Currency, ImportPricePerKwh = prices, ExportPricePerKwh = prices };
    }

    /// <summary>With both, the series is the price of energy, and the utility's tariff gives the rest.</summary>
    public static Tariff? Combine(Tariff? utility, Tariff? series, ImportContext context)
    {
        if (series is not null)
        {
            string message = utility is null
                ? "Energy fed back is taken to earn the price of energy drawn."
                : "These prices replace the tariff's for energy drawn. Energy fed back earns its sell price, but never more.";
            context.Warnings.Add(new Notice("valueAssumed", message, "prices"));
        }

        if (utility is null)
        {
            return series;
        }

        double? days = context.Request.BillingDays;
        if (days is null && utility.DemandCharges?.Length > 0 && (context.End - context.Start).TotalDays < ShortestMonthDays)
        {
            const string Advice = "The horizon bears a whole month's demand charges. To plan a typical day, set billingDays to 30.";
            context.Warnings.Add(new Notice("valueAssumed", Advice, "billingDays"));
        }

        Tariff tariff = utility with { BillingDays = days };
        return series is null ? tariff : tariff with
        {
            Currency = series.Currency ?? utility.Currency,
            ImportPricePerKwh = series.ImportPricePerKwh,
            ExportPricePerKwh = [.. series.ImportPricePerKwh.Select((price, t) => Math.Min(price, utility.ExportPricePerKwh?[t] ?? 0))],
        };
    }
}
