using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>The fleet's power at the programs' own starting values, and a first slack · dual for every row.</summary>
internal readonly record struct StartingPoint(double[] FleetKw, double Centre)
{
    /// <summary>So that the duals are not zero where the gradient happens to be: this share of the spread counts as well.</summary>
    private const double SpreadShare = 0.01;

    /// <summary>
    /// The share of the usual distance from the boundaries at which a program starts. With shared rows, whose duals start unknown, a near
    /// start saves nothing.
    /// </summary>
    public static double ShareFor(FleetProgram program) =>
        program is { StartsNear: true, Problem.Shared.Rows: [] } ? Settings.NearStartShare : 1;

    public static double LeastSlack(FleetProgram program, VehicleProgram vehicle) =>
        ShareFor(program) * Settings.StartingSlack * vehicle.Visit.StepKwh;

    /// <summary>The centre makes the duals about as large as the prices that they must balance.</summary>
    public static StartingPoint Of(FleetProgram program)
    {
        ObjectiveTerms terms = program.Terms;
        double[] fleetKw = new double[program.Problem.Periods];
        double worth = 0;
        foreach (VehicleProgram vehicle in program.Vehicles)
        {
            double[] start = new double[vehicle.Variables.Length];
            for (int j = 0; j < start.Length; j++)
            {
                Variable variable = vehicle.Variables[j];
                start[j] = variable.Start;
                worth += program.Goal == Goal.LeastDegradation ? Math.Abs(variable.Ppm) * vehicle.Visit.StepKwh * vehicle.Power.Count : 0;
                worth += program.DischargePrice * Math.Abs(variable.DischargedKwh) * vehicle.Visit.StepKwh;
            }

            worth += program.OwnCostOf(vehicle).Reach(vehicle.Visit) + program.OwnCostOf(vehicle).DeepestCycle(vehicle.Visit);
            for (int k = 0; k < vehicle.Power.Count; k++)
            {
                fleetKw[vehicle.Visit.First + vehicle.PowerPeriods[k]] += vehicle.Power.Dot(k, start);
            }
        }

        double[] gradient = [.. terms.PerKw];
        foreach (Square square in terms.Squares)
        {
            square.Sum.AddTo(2 * square.Weight * (square.Sum.Offset + square.Sum.FleetPart(fleetKw)), gradient);
        }

        worth += gradient.Select((price, t) => Math.Abs(price) * Math.Max(program.Problem.DrawKw[t], program.Problem.FeedKw[t])).Sum();
        worth += terms.Maxima.Sum(maximum => maximum.Price * maximum.Pieces.Max(terms.Reach));
        worth += (SpreadShare * terms.Spread) + program.Tolerance;
        return new StartingPoint(fleetKw, Math.Sqrt(ShareFor(program)) * Settings.StartingCentre * worth / program.Problem.VehiclePeriods);
    }
}
