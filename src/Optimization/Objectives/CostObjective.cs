using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Objectives;

/// <summary>The bill: Σ h·(export price · y + (import − export price) · max(y, 0)), and each demand charge on its highest window.</summary>
internal sealed class CostObjective : IObjective
{
    public void AddTo(ObjectiveTerms terms, Problem problem)
    {
        Tariff tariff = problem.Lot.Instance.TariffInForce!;
        double hours = problem.Lot.Horizon.Hours;
        for (int t = 0; t < problem.Periods; t++)
        {
            double export = tariff.ExportPricePerKwh?[t] ?? 0;
            terms.PerKw[t] += hours * export;
            terms.AddMaximum(hours * (tariff.ImportPricePerKwh[t] - export), [terms.MeanLoad(t, t + 1)], floor: 0);
        }

        foreach (DemandMeter meter in problem.Lot.Meters)
        {
            LoadSum[] windows = Array.ConvertAll(meter.Windows, window => terms.MeanLoad(window.First, window.End));
            terms.AddMaximum(meter.PricePerKw, windows, floor: meter.ReachedKw);
        }
    }
}
