using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Objectives;

/// <summary>
/// The bill: Σ h·(export price · y + (import − export price) · max(y, 0)), and each demand charge on its highest window. What the
/// batteries gain is taken off at its worth.
/// </summary>
/// <param name="pricesWear">Whether degradation is added at the cost of the batteries.</param>
internal sealed class CostObjective(bool pricesWear = false) : IObjective
{
    private const double Million = 1e6;

    public void AddTo(ObjectiveTerms terms, Problem problem)
    {
        Tariff tariff = problem.Lot.Instance.TariffInForce!;
        double hours = problem.Lot.Horizon.Hours;
        for (int t = 0; t < problem.Periods; t++)
        {
            double export = tariff.ExportPricePerKwh?[t] ?? 0, spread = hours * (tariff.ImportPricePerKwh[t] - export);
            terms.PerKw[t] += hours * export;
            if (spread >= 0)
            {
                terms.AddMaximum(spread, [terms.MeanLoad(t, t + 1)], floor: 0);
            }
            else
            {
                terms.AddCorner(Corner.Of(problem, t, -spread));
            }
        }

        foreach (DemandMeter meter in problem.Lot.Meters)
        {
            LoadSum[] windows = Array.ConvertAll(meter.Windows, window => terms.MeanLoad(window.First, window.End));
            terms.AddMaximum(meter.PricePerKw, windows, floor: meter.ReachedKw);
        }

        double batteryCost = pricesWear ? problem.Lot.Instance.BatteryCostPerKwh ?? 0 : 0;
        foreach (Visit visit in problem.Visits)
        {
            Vehicle vehicle = visit.Initial.Stay.Vehicle;
            OwnCost own = new() { PerPpm = visit.CanDischarge ? batteryCost * vehicle.CapacityKwh / visit.Count / Million : 0 };
            terms.Own[visit.Index] = vehicle.WorthPerKwh is { } worth ? own.Plus(visit, _ => -worth) : own;
        }
    }
}
