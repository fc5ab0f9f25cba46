using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>Eqs. 2–7 for the whole fleet, free to charge or discharge in every period. With losses, a relaxation.</summary>
internal static class FreeFleet
{
    public static IPath[] Paths(Problem problem, double dischargePrice) => Array.ConvertAll<Visit, IPath>(problem.Visits, visit =>
    {
        if (!visit.CanDischarge)
        {
            return EnergyPath.ChargingOnly(visit);
        }

        bool needsBothFlows = visit.CanCharge && (visit.CanBurn || dischargePrice > 0);
        return needsBothFlows ? new TwoFlowPath(visit, chargeMustFit: dischargePrice == 0) : EnergyPath.Free(visit);
    });
}
