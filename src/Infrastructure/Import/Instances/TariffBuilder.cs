using System.Collections.Immutable;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Records;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Makes an instance's tariff from a utility's tariff, a series of prices, or both.</summary>
internal static class TariffBuilder
{
    /// <summary>The shortest month. A horizon below it bears a month's demand charges against less than a month's energy.</summary>
    private const int ShortestMonthDays = 28;

    public static Tariff ReadPrices(Upload file, ImportContext context)
    {
        SeriesReader reader = new(TableFinder.Open(file, context, Roles.Price), SeriesParts.OfPrices(context.Request), context);
        ImmutableArray<double> prices = [.. (reader.Read(required: true) ?? []).Select(Rounding.Price)];
        return new Tariff { Currency = reader.Currency, ImportPricePerKwh = prices, ExportPricePerKwh = prices };
    }

    /// <summary>With both, the series is the price of energy, and the utility's tariff gives the rest.</summary>
    public static Tariff? Combine(Tariff? utility, Tariff? series, ImportContext context)
    {
        if (series is not null)
        {
            context.Note(null, new ExportPriceAssumed(HasTariff: utility is not null));
        }

        if (utility is null)
        {
            return series;
        }

        double? days = context.Request.BillingDays;
        if (days is null && utility.DemandCharges?.Length > 0 && (context.End - context.Start).TotalDays < ShortestMonthDays)
        {
            context.Note(null, new WholeMonthCharged());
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
