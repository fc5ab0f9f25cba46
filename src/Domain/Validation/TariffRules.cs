using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What makes a tariff valid.</summary>
internal static class TariffRules
{
    public const int MostDemandCharges = 100;

    private const int MostRates = 2000;
    private const int MostRanges = 10_000;
    private const int MostCurrencyLength = 20;
    private const int MostBillingDays = 366;
    private const int MostWindowMinutes = MostBillingDays * 24 * 60;
    private const double MostPrice = InstanceRules.MostPrice;

    public static void Check(Tariff tariff, int? periods, int periodMinutes, Faults faults)
    {
        faults.Text("currency", tariff.Currency ?? "", 0, MostCurrencyLength);
        if (!tariff.ImportPricePerKwh.IsEmpty)
        {
            InstanceRules.CheckSeries("importPricePerKwh", tariff.ImportPricePerKwh, periods, -MostPrice, MostPrice, faults);
        }
        else if (tariff.Rates is null && periods is not null)
        {
            faults.Add("importPricePerKwh", $"This field is required, with {periods} values, unless the tariff has rates.");
        }

        if (tariff.Rates is { } rates)
        {
            CheckRates(rates, faults);
        }

        InstanceRules.CheckSeries("exportPricePerKwh", tariff.ExportPricePerKwh, periods, -MostPrice, MostPrice, faults);
        faults.Range("billingDays", tariff.BillingDays, 1, MostBillingDays);
        faults.Range("demandCharges", tariff.DemandCharges?.Length, 0, MostDemandCharges, "the number of charges");
        foreach ((int index, DemandCharge charge) in (tariff.DemandCharges ?? []).Index())
        {
            CheckCharge(charge, periodMinutes, faults.Under($"demandCharges[{index}]"));
        }
    }

    /// <summary>Valid rates on a valid horizon: they cover every period, and any series beside them say the same.</summary>
    public static void CheckRatesOn(Horizon horizon, Tariff tariff, Faults faults)
    {
        if (Array.IndexOf(RateTable.ByPeriod(tariff.Rates!.Value, horizon), null) is >= 0 and int bare)
        {
            DateTimeOffset clock = horizon.StartOf(bare);
            faults.Add("rates", $"No row covers {clock.DayOfWeek}, {Faults.Show(clock)}. Begin with a row that has only its prices.");
        }
        else if (RateTable.FirstDifference(tariff, horizon) is { } period)
        {
            string when = Faults.Show(horizon.StartOf(period));
            faults.Add("rates", $"The rates and the series of prices differ at {when}. Give either the rates or the series.");
        }
    }

    private static void CheckRates(ImmutableArray<Rate> rates, Faults faults)
    {
        faults.Range("rates", rates.Length, 1, MostRates, "the number of rows");
        foreach ((int index, Rate rate) in rates.Index())
        {
            Faults own = faults.Under($"rates[{index}]");
            rate.When.Check(own);
            own.Range("importPricePerKwh", rate.ImportPricePerKwh, -MostPrice, MostPrice);
            own.Range("exportPricePerKwh", rate.ExportPricePerKwh, -MostPrice, MostPrice);
        }
    }

    private static void CheckCharge(DemandCharge charge, int periodMinutes, Faults faults)
    {
        faults.Text("name", charge.Name ?? "", 0, InstanceRules.MostNameLength);
        faults.Range("pricePerKw", charge.PricePerKw, 0, MostPrice);
        faults.Range("reachedKw", charge.ReachedKw, 0, InstanceRules.MostLoadKw);
        if (charge.WindowMinutes is { } minutes && faults.Range("windowMinutes", minutes, 1, MostWindowMinutes) && periodMinutes > 0)
        {
            string rule = $"{minutes} is not allowed: it must be a multiple of periodMinutes, {periodMinutes}.";
            faults.Require(minutes % periodMinutes == 0, "windowMinutes", rule);
        }

        if (charge.ReachedAt is { } reachedAt)
        {
            faults.Time("reachedAt", reachedAt);
        }

        charge.When.Check(faults);
        faults.Require(
            charge.During is null or [] || !charge.When.IsSet, "during", "This is not allowed beside months, weekdays, from or to.");
        faults.Range("during", charge.During?.Length, 0, MostRanges, "the number of entries");
        foreach ((int index, TimeRange range) in (charge.During ?? []).Index())
        {
            InstanceRules.CheckInterval("start", range.Start, "end", range.End, faults.Under($"during[{index}]"));
        }
    }
}
