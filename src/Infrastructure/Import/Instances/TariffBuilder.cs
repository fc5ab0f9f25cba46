using System.Collections.Immutable;
using V2GService.Infrastructure.Import.Records;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Makes an instance's tariff from a utility's tariff, series of prices, or both.</summary>
internal static class TariffBuilder
{
    /// <summary>The shortest month. A horizon below it bears a month's demand charges against less than a month's energy.</summary>
    private const int ShortestMonthDays = 28;

    /// <summary>A series is the price of energy, and the utility's tariff gives the rest.</summary>
    public static Tariff? Combine(FileContents contents, ImportFiles files, ImportContext context)
    {
        (UtilityTariff? utility, Rates? prices) = (contents.Utility, contents.Prices);
        if ((prices?.PerKwh ?? utility?.Tariff.ImportPricePerKwh) is not { } import)
        {
            return null;
        }

        double? days = context.Request.BillingDays;
        if (days is null && utility?.Tariff.DemandCharges?.Length > 0 && (context.End - context.Start).TotalDays < ShortestMonthDays)
        {
            context.Note(null, new WholeMonthCharged());
        }

        if (utility is not null && prices is not null)
        {
            context.Note(null, new PricesReplaceTariff());
        }

        return new Tariff
        {
            Currency = prices?.Currency ?? utility?.Tariff.Currency ?? contents.ExportPrices?.Currency,
            ImportPricePerKwh = import,
            ExportPricePerKwh = contents.ExportPrices?.PerKwh ?? ExportPrices(import, utility, files, context),
            Rates = (prices ?? contents.ExportPrices) is null ? utility?.Tariff.Rates : null,
            DemandCharges = utility?.Tariff.DemandCharges,
            BillingDays = days,
        };
    }

    private static ImmutableArray<double>? ExportPrices(
        ImmutableArray<double> import, UtilityTariff? utility, ImportFiles files, ImportContext context)
    {
        if (utility is null)
        {
            context.Note(null, new ExportEarnsImportPrice());
            return import;
        }

        context.Note(files.Tariff, new ExportSettled(utility.ExportRule, utility.IsNetMetered, utility.HasSellPrice));
        return utility.IsNetMetered ? import : utility.Tariff.ExportPricePerKwh;
    }
}
