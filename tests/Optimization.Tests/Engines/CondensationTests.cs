using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Engines.InteriorPoint.Tree;
using V2GService.Optimization.Methods.Windows;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Tests;

/// <summary>Runs of plain steps that are eliminated in closed form, against the whole factorisation.</summary>
public class CondensationTests
{
    [Fact]
    public void A_stay_that_only_charges_has_one_variable_left()
    {
        Problem problem = Parts.ProblemOf(Lots.Of(new double[40], Lots.Car(until: 40, requested: 10)));
        VehicleProgram vehicle = EnergyPath.ChargingOnly(problem.Visits[0]).Program;

        var parts = Condensation.Of(vehicle, new FleetProgram(problem, Parts.RampOf(problem), [vehicle], Goal.LeastScore, 1));

        Assert.Equal(1, parts!.Core.Variables.Length);
        Assert.Equal([new Run(0, 0, 40)], parts.Runs);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_takes_the_same_Newton_steps_to_the_same_solution(bool hasColumns)
    {
        FleetProgram[] programs = [.. Enumerable.Range(0, 90)
            .Select(seed => ProgramFor(seed, hasColumns))
            .Where(program => program.Vehicles.Any(vehicle => Condensation.Of(vehicle, program) is not null))];

        // As between any two eliminations, the guards on pivots show in a lot where an energy is all but pinned.
        Assert.InRange(programs.Length, 15, 90);
        Assert.InRange(programs.Count(Agrees), 0.92 * programs.Length, programs.Length);
    }

    private static bool Agrees(FleetProgram program)
    {
        (double[] Figures, FleetSolution Solution) Solve(bool condenses)
        {
            List<string> lines = [];
            FleetProgram asked = program with { Condenses = condenses };
            FleetSolution solution = InteriorPointSolver.Solve(asked, 2, careful: true, lines.Add, default);
            double Score(string line) => double.Parse(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[2], null);
            return ([.. lines.Take(5).Select(Score)], solution);
        }

        ((double[] whole, FleetSolution exact), (double[] condensed, FleetSolution found)) = (Solve(false), Solve(true));

        double slack = (1e-6 * program.Terms.Spread) + (2 * program.Tolerance);
        if (exact.Outcome == Outcome.Solved && found.IsFeasible)
        {
            Assert.True(!program.Goal.MinimisesScore || found.Bound <= exact.Score + slack, $"{found.Bound} is above {exact.Score}");
            Assert.All(program.Vehicles.Zip(found.Vehicles), pair => KeepsRows(pair.First, pair.Second));
        }

        return whole.Zip(condensed).All(pair => Math.Abs(pair.First - pair.Second) <= slack)
            && (exact.Outcome != Outcome.Solved || Math.Abs(exact.Score - found.Score) <= slack);
    }

    private static void KeepsRows(VehicleProgram vehicle, VehicleSolution solution)
    {
        for (int row = 0; row < vehicle.Rows.Count; row++)
        {
            Assert.InRange(vehicle.Rows.Dot(row, solution.Values), double.NegativeInfinity, vehicle.Limits[row] + vehicle.LoosenedKwh);
            Assert.InRange(solution.RowDuals[row], double.Epsilon, double.MaxValue);
        }
    }

    private static FleetProgram ProgramFor(int seed, bool hasColumns)
    {
        Features features = Features.Limits | (seed % 2 == 0 ? Features.Fleets : Features.Storage);
        Problem problem = Parts.ProblemOf(Sites.Draw(seed + 7000, features, mostVehicles: 5, mostPeriods: 60));
        ObjectiveTerms terms = Objectives.IObjective.TermsOf(Sites.ObjectiveFor(seed), problem);
        Draft floor = new Ends(problem, terms, Parts.Solver).Floor(price: 0.01);
        VehicleProgram ProgramOf(Visit visit, double[] changes) => hasColumns
            ? new MasterBlock(visit, WindowColumn.AllOf(Pattern.Of(visit, changes, 1), changes), Restriction.None(visit)).Program
            : FixedModes.Of(visit, changes, DegradationModel.Rainflow, keepsLeastPowers: false).Path().Program;

        Goal[] goals = [Goal.AtPrice(0.01 * terms.Spread), Goal.WithinBudget(30, terms.Spread), Goal.WithinScore(0, terms.Spread, 3)];
        return new FleetProgram(problem, terms, [.. problem.Visits.Zip(floor.Changes, ProgramOf)], goals[seed % 3], terms.FinestTolerance)
        {
            DischargePrice = 0.01,
        };
    }
}
