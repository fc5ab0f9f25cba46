using V2GService.Optimization.Engines.InteriorPoint.Tree;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>
/// The interior-point method on one vehicle at fixed prices: a subproblem of the Lagrangian. It needs no Schur complement, takes steps of
/// its own and stays in the cache, so it costs a fraction of its share of a fleet's solve.
/// </summary>
internal static class VehicleSolver
{
    /// <summary>A solve takes about ten. One that is cut off here still has a valid bound.</summary>
    private const int MostIterations = 40;

    /// <summary>The values only suggest directions, so they may pass a row by this many tolerances: half a watt-hour.</summary>
    private const double MostViolation = 1e4;

    /// <summary>A bound on what the vehicle's power, discharge, degradation and own cost come to, and values near it.</summary>
    /// <param name="program">The vehicle.</param>
    /// <param name="fleet">Its own cost, its tolerance, the price on discharge, and the price on degradation as the goal.</param>
    /// <param name="perKw">By period of the visit.</param>
    public static (double Bound, double[] Values) Solve(VehicleProgram program, FleetProgram fleet, double[] perKw)
    {
        (double perPpm, double tolerance) = (fleet.Goal.Exchange, fleet.Tolerance);
        double worth = (perKw.Max() - perKw.Min()) * program.Visit.StepKwh * program.Visit.ChargeKwPerKwh;
        DenseBlock block = new(program, fleet, (Settings.StartingCentre * worth) + tolerance);
        Workspace work = new(program);
        double[] prices = [.. program.PowerPeriods.Select(t => perKw[t]), 1, perPpm];
        (double bound, StepLength step) = (double.NegativeInfinity, default);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            block.Move(step);
            prices.CopyTo(block.Prices, 0);
            work.Sums = default;
            block.Measure(step, work);
            Sums sums = work.Sums;
            double proven = Dense.Dot(perKw, block.PowerKw, perKw.Length) + sums.OwnCost + (perPpm * sums.Ppm) + sums.BoundShift;
            bound = proven > bound ? proven : bound;
            if (!(sums.Complementarity + sums.DualError > tolerance) && sums.Violation < MostViolation)
            {
                break;
            }

            block.Factor(work);
            Array.Clear(block.Prices);
            block.Reduce(Target.Affine, work);
            block.Expand(work);
            StepLength reach = block.Direction.Limit(new StepLength(1, 1), 1);
            double predicted = sums.Complementarity + block.Direction.ComplementarityChange(reach);
            block.Reduce(Target.Centring(sums.Complementarity, predicted, tolerance, block.InequalityCount, reach), work);
            block.Expand(work);
            step = new StepLength(1, 1);
        }

        return (bound, block.Solution().Values);
    }
}
