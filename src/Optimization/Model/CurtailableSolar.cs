namespace V2GService.Optimization.Model;

/// <summary>
/// Curtailing solar adds load at the site, as charging does. So each run of periods in which it may pay is one more stay, of a battery
/// that never fills and is promised nothing.
/// </summary>
internal static class CurtailableSolar
{
    /// <summary>Runs are cut into stays of at most so many periods, which keeps their dense blocks small.</summary>
    private const int MostPeriods = 48;

    /// <summary>Less than this is within the rounding that the check allows on a limit.</summary>
    private const double LeastKw = ScheduleCheck.Tolerance / 4;

    /// <param name="lot">The instance.</param>
    /// <param name="free">Its first free period.</param>
    /// <param name="objective">For a bill any solar may go. Otherwise only what would pass the export limit with no vehicle.</param>
    public static IEnumerable<InitialState> Of(Lot lot, int free, Objective objective)
    {
        bool anyMayGo = objective is Objective.Cost or Objective.TotalCost && (PaysToWaste(lot.Instance) || HasLeastPowers(lot));
        double MostKw(int t) => anyMayGo ? lot.CurtailableKw(t) : lot.Limits.CurtailedAloneKw(t);

        int index = lot.Stays.Length;
        for (int first = free; lot.CurtailsSolar && first < lot.Horizon.Periods;)
        {
            IEnumerable<int> periods = Enumerable.Range(first, Math.Min(MostPeriods, lot.Horizon.Periods - first));
            double[] run = [.. periods.Select(MostKw).TakeWhile(kw => kw > LeastKw)];
            if (run.Length > 0)
            {
                yield return AsStay(lot, index++, first, run);
            }

            first += Math.Max(1, run.Length);
        }
    }

    /// <summary>Unless energy is worth less than nothing somewhere, a bill gains nothing by curtailing more than the limit asks.</summary>
    private static bool PaysToWaste(Instance instance) => instance.TariffInForce is { } tariff
        && (tariff.ImportPricePerKwh.Concat(tariff.ExportPricePerKwh ?? []).Any(price => price < 0)
            || instance.Vehicles.Any(vehicle => vehicle.WorthPerKwh < 0));

    /// <summary>Or it may have to give way to a discharge that cannot be turned down.</summary>
    private static bool HasLeastPowers(Lot lot) => lot.Stays.Any(stay => stay.LeastDischargeKw > 0);

    private static InitialState AsStay(Lot lot, int index, int first, double[] mostKw)
    {
        Vehicle sink = new()
        {
            Id = "solar",
            Arrival = lot.Horizon.StartOf(first),
            Departure = lot.Horizon.StartOf(first + mostKw.Length),
            CapacityKwh = 2 * lot.Horizon.Hours * mostKw.Sum(),
            ArrivalKwh = 0,
        };
        Instance plain = lot.Instance with { Station = new Station { MaxChargeKw = mostKw.Max() }, Policy = new Policy() };
        Stay stay = new(sink, plain, lot.Horizon);
        return new InitialState(index, stay, plain.Policy, new Battery(stay, PowerProfile.Idle), first) { CurtailableKw = mostKw };
    }
}
