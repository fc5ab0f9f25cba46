using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>Eqs. 2–7 for the whole fleet, free to charge or discharge in every period. With losses, a relaxation.</summary>
internal static class FreeFleet
{
    /// <param name="problem">The visits.</param>
    /// <param name="dischargePrice">The price on discharge.</param>
    /// <param name="wears">Which visits' programs will count their degradation by hinges; by default none.</param>
    public static IPath[] Paths(Problem problem, double dischargePrice, Func<Visit, bool>? wears = null) =>
        Array.ConvertAll(problem.Visits, visit => PathOf(visit, dischargePrice, wears?.Invoke(visit) ?? false));

    public static IPath PathOf(Visit visit, double dischargePrice, bool wears)
    {
        if (!visit.CanDischarge)
        {
            return EnergyPath.ChargingOnly(visit, roundsUp: true);
        }

        bool needsBothFlows = visit.CanCharge && (visit.CanBurn || dischargePrice > 0 || (wears && visit.LeastCycle.Kwh > 0));
        return needsBothFlows ? new TwoFlowPath(visit, chargeMustFit: dischargePrice == 0, wears) : EnergyPath.Free(visit, wears);
    }
}
