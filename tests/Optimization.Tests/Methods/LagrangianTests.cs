using System.Collections.Immutable;
using V2GService.Optimization.Engines;
using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Methods.Rainflow;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Tests;

/// <summary>The parts that bound a large lot, on lots small enough for the simplex method.</summary>
public class LagrangianTests
{
    public static TheoryData<int> Seeds => Audit.Seeds(24);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void One_vehicle_at_fixed_prices_has_the_bound_of_its_LP(int seed)
    {
        Instance drawn = Sites.Draw(seed, Features.Fleets | Features.Wishes | Features.Ready, mostVehicles: 1, mostPeriods: 12);
        Problem problem = Parts.ProblemOf(drawn with { Station = new Station { MaxChargeKw = 7, MaxDischargeKw = 7 } });
        Random random = new(seed);
        ObjectiveTerms terms = new(problem);
        Array.ConvertAll(terms.PerKw, _ => random.NextDouble() - 0.3).CopyTo(terms.PerKw, 0);
        foreach (Visit visit in problem.Visits)
        {
            VehicleProgram program = FreeFleet.PathOf(visit, dischargePrice: 0.01, visit.CanDischarge).Program;
            program.Hinges = visit.CanDischarge ? new Hinges(visit, visit.MostDepth, visit.MostDepth, 8) : null;
            program.CapPpm = visit.CanDischarge ? visit.CapPpm : double.PositiveInfinity;
            FleetProgram fleet = new(problem, terms, [program], Goal.AtPrice(0.02), 1e-6) { DischargePrice = 0.01 };

            double bound = VehicleSolver.Solve(program, fleet, terms.PerKw[visit.First..(visit.First + visit.Periods)]).Bound;

            Assert.Equal((Parts.Solver with { Engine = Engine.Simplex }).Solve(fleet).Bound, bound, 1e-3);
        }
    }

    [Fact]
    public void Four_fitted_hinges_miss_less_of_a_schedules_cycles_than_eight_that_are_spread()
    {
        Problem problem = Parts.ProblemOf(Lots.Of(new double[12], Lots.Car(until: 12)));
        double[] changes = [-2, 2, -2, 2, -2, 2, -9, 9, -2, 2, -9, 9];
        Visit visit = problem.Visits[0];
        List<double> cycles = visit.Depths(changes, DegradationModel.Rainflow);

        Hinges fitted = new FittedHinges(problem, [changes], errorShare: 1, mostHinges: 4).For(0);

        Assert.InRange(fitted.ErrorPpm(cycles), 0, new Hinges(visit, visit.MostDepth, visit.MostDepth, 8).ErrorPpm(cycles));
    }

    [Fact]
    public void A_crowds_many_points_are_blended_from_a_few_solves()
    {
        int solves = 0;
        SweepSettings counting = new() { OnIteration = line => solves += line.StartsWith("  0", StringComparison.Ordinal) ? 1 : 0 };
        SolveOptions options = Audit.Rainflow with { Steps = 60, TimeLimitSeconds = 600 };

        Front front = Audit.Solve(Lots.Benchmark("lot-100"), options, settings: counting).Front;

        Assert.InRange(solves, 5, options.Steps - 10);
        Assert.All(front.Points, point => Assert.InRange(point.Gap, 0, options.TargetGap));
        Assert.All(front.Points.Skip(1), point => Assert.InRange(point.Metrics.DegradationPpm, 0.9 * point.BudgetPpm, double.MaxValue));
    }

    /// <summary>No schedule that a tenth of the target gap finds may beat a bound.</summary>
    [Theory]
    [InlineData(Objective.Ramp, Features.Limits | Features.Fleets)]
    [InlineData(Objective.Cost, Features.Wishes | Features.Ready)]
    [InlineData(Objective.Peak, Features.Fleets | Features.Storage)]
    internal void A_crowds_bounds_hold_against_a_closer_solve(Objective objective, Features features)
    {
        Instance[] days = [.. Enumerable.Range(0, 400).Select(seed => Sites.Draw(seed, features, mostVehicles: 2, mostPeriods: 24))];
        Instance site = days.MaxBy(day => day.BaseLoadKw.Length)!;
        IEnumerable<Vehicle> fleet = days.SelectMany(day => day.Vehicles).Take(330).Select((vehicle, i) => vehicle with { Id = $"{i}" });
        Instance crowd = site with
        {
            BaseLoadKw = [.. site.BaseLoadKw.Select(kw => 100 * kw)],
            Station = new Station { MaxChargeKw = 7, MaxDischargeKw = 7, ChargeEfficiency = 0.95, ImportLimitKw = 1200 },
            Site = null,
            Circuits = site.Circuits?.Select(circuit => circuit with { ImportLimitKw = 300, ExportLimitKw = 100 }).ToImmutableArray(),
            Vehicles = [.. fleet],
        };
        SolveOptions options = Audit.Rainflow with { Objective = objective, BudgetsPpm = [100, 200], TimeLimitSeconds = 600 };

        Front front = Audit.Solve(crowd, options).Front;

        Assert.InRange(Parts.ProblemOf(crowd).VehiclePeriods, FitAndBound.LeastVehiclePeriods, long.MaxValue);
        Assert.All(front.Points, point => Assert.InRange(point.Gap, 0, options.TargetGap));
        Audit.BoundsHold(front, Audit.Solve(crowd, options with { TargetGap = 0.0005 }).Front);
    }
}
