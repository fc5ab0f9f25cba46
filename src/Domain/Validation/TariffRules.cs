namespace V2GService.Domain;

/// <summary>What makes a tariff valid.</summary>
internal static class TariffRules
{
    public const int MostDemandCharges = 100;

    private const int MostRanges = 10_000;
    private const int MostCurrencyLength = 20;
    private const int MostBillingDays = 366;
    private const int MostWindowMinutes = MostBillingDays * 24 * 60;
    private const double MostPrice = InstanceRules.MostPrice;

    public static void Check(Tariff tariff, int? periods, int periodMinutes, Faults faults)
    {
        faults.Text("currency", tariff.Currency ?? "", 0, MostCurrencyLength);
        InstanceRules.CheckSeries("importPricePerKwh", tariff.ImportPricePerKwh, periods, -MostPrice, MostPrice, faults);
        InstanceRules.CheckSeries("exportPricePerKwh", tariff.ExportPricePerKwh, periods, -MostPrice, MostPrice, faults);
        faults.Range("billingDays", tariff.BillingDays, 1, MostBillingDays);
        faults.Range("demandCharges", tariff.DemandCharges?.Length, 0, MostDemandCharges, "the number of charges");
        foreach ((int index, DemandCharge charge) in (tariff.DemandCharges ?? []).Index())
        {
            CheckCharge(charge, periodMinutes, faults.Under($"demandCharges[{index}]"));
        }
    }

    /// <summary>
    /// Where feeding back earns more than drawing costs, the bill is not convex in the net load, and no bound would hold.
    /// </summary>
    public static void CheckConvex(Tariff tariff, Faults faults)
    {
        double Export(int t) => tariff.ExportPricePerKwh?[t] ?? 0;

        int[] dearer = [.. Enumerable.Range(0, tariff.ImportPricePerKwh.Length).Where(t => Export(t) > tariff.ImportPricePerKwh[t])];
        if (dearer is [int first, ..])
        {
            string seen = tariff.ExportPricePerKwh is null ? "The default of 0" : Faults.Show(Export(first));
            string others = dearer.Length > 1 ? $" So it is in {dearer.Length - 1} later periods." : "";
            faults.Add(
                $"exportPricePerKwh[{first}]",
                $"{seen} is not allowed with the objective cost: it is above the import price of the same period, "
                + $"{Faults.Show(tariff.ImportPricePerKwh[first])}.{others} Give at most the import price.");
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

        faults.Range("during", charge.During?.Length, 0, MostRanges, "the number of entries");
        foreach ((int index, TimeRange range) in (charge.During ?? []).Index())
        {
            InstanceRules.CheckInterval("start", range.Start, "end", range.End, faults.Under($"during[{index}]"));
        }
    }
}
