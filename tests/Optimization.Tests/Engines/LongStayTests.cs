using System.Text.Json;
using System.Text.Json.Nodes;
using V2GService.Optimization.Engines;
using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>The Newton system that is eliminated along time, against the dense one.</summary>
public class LongStayTests
{
    public static TheoryData<int> Seeds => Audit.Seeds(30);

    /// <summary>Each guards its own pivots against rounding. That shows in one lot of twenty, where an energy is all but pinned.</summary>
    [Fact]
    public void All_eliminations_take_the_same_Newton_steps() => Assert.InRange(Enumerable.Range(0, 100).Count(StepsAgree), 92, 100);

    private static bool StepsAgree(int seed)
    {
        Problem problem = Parts.ProblemOf(Sites.Draw(seed + 5000, Features.Limits | Features.Fleets | Features.Storage, 6, 14));
        ObjectiveTerms terms = Objectives.IObjective.TermsOf(Sites.ObjectiveFor(seed), problem);
        Goal[] goals = [Goal.AtPrice(0.01 * terms.Spread), Goal.WithinBudget(3, terms.Spread), Goal.WithinScore(0, terms.Spread, 3)];
        double[] Scores(int longestShortStay, int? mostDenseUnknowns = null)
        {
            VehicleProgram[] vehicles = [.. FreeFleet.Paths(problem, 0.01).Select(path => path.Program)];
            foreach (VehicleProgram vehicle in vehicles.Where(each => each.Visit.CanDischarge && each.Energies > 0))
            {
                vehicle.Hinges = new Hinges(vehicle.Visit, vehicle.Visit.MostDepth, vehicle.Visit.MostDepth, 8);
                vehicle.CapPpm = vehicle.Visit.CapPpm;
            }

            FleetProgram program = new(problem, terms, vehicles, goals[seed % 3], terms.FinestTolerance)
            {
                DischargePrice = 0.01,
                LongestShortStay = longestShortStay,
                MostDenseUnknowns = mostDenseUnknowns,
            };
            List<string> lines = [];
            InteriorPointSolver.Solve(program, 1 + (seed % 2), careful: true, lines.Add, default);
            return [.. lines.Take(5).Select(line => double.Parse(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[2], null))];
        }

        double[] dense = Scores(int.MaxValue);

        bool Agrees(double[] other) => dense.Zip(other).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-6 * terms.Spread);
        return Agrees(Scores(0)) && Agrees(Scores(problem.Periods / 2)) && Agrees(Scores(int.MaxValue, mostDenseUnknowns: 0));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_front_solved_along_time_agrees_with_the_dense_one(int seed)
    {
        Instance instance = Sites.Draw(seed + 6000, Features.Limits | Features.Fleets | Features.Storage, 6, 14);
        SolveOptions options = Audit.Rainflow with { Objective = Sites.ObjectiveFor(seed), BudgetsPpm = [0, 4, 30] };

        Front dense = Audit.Solve(instance, options, Engine.InteriorPoint).Front;
        Front sparse = Audit.Solve(instance, options, Engine.InteriorPoint, new SweepSettings { LongestShortStay = seed % 8 }).Front;

        Audit.BoundsHold(dense, sparse);
        Assert.DoesNotContain(sparse.Warnings, warning => warning.Code == "numericalFallback");
        Assert.All(dense.Points.Zip(sparse.Points), pair => Assert.InRange(pair.Second.Gap, 0, Math.Max(0.005, 2 * pair.First.Gap)));
    }

    [Fact]
    public void A_batterys_week_reaches_the_known_optima()
    {
        JsonNode site = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, "benchmarks", "long", "battery-week.json")))!;
        double[] Expected(string name) => site["expect"]![name].Deserialize<double[]>()!;

        Front front = Audit.Solve(site["instance"].Deserialize<Instance>(JsonOptions)!, Audit.Rainflow with { Objective = Objective.Cost })
            .Front;

        Assert.InRange(front.Points[0].Metrics.Bill!.Value, Expected("first")[0], Expected("first")[1]);
        Assert.InRange(front.Points[^1].Metrics.Bill!.Value, Expected("last")[0], Expected("last")[1]);
        Assert.Empty(front.Warnings);
    }

    [Theory]
    [InlineData(1, 35_040, 0, true)]
    [InlineData(1, 35_040, 5200, true)]
    [InlineData(10, 672, 0, true)]
    [InlineData(200, 288, 0, false)]
    [InlineData(0, 96, 1000, false)]
    public void Few_long_stays_are_eliminated_along_time_and_a_crowd_is_not(int longOnes, int periods, int shortOnes, bool isSparse)
    {
        StaySize[] stays =
            [.. Enumerable.Repeat(new StaySize(periods, 8, 2), longOnes), .. Enumerable.Repeat(new StaySize(36, 8, 2), shortOnes)];

        Assert.Equal(isSparse, LongStays.SparsePays(stays, periods, periods));
        Assert.Equal(isSparse, LongStays.SparsePays([.. stays.Select(stay => stay with { Hinges = 0, Channels = 4 })], periods, periods));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_deepest_fall_is_that_over_all_pairs_of_edges(int seed) =>
        Assert.All(Parts.ProblemOf(Sites.Draw(seed + 7000, Features.Fleets, 6, 24)).Visits, visit =>
        {
            IEnumerable<double> falls =
                from to in Enumerable.Range(1, visit.Periods)
                from start in Enumerable.Range(0, to)
                select Math.Min(visit.MostLoss[start..to].Sum(), visit.High[start] - visit.Low[to]);
            Assert.Equal(falls.Append(0).Max(), visit.MostDepth, 1e-9);
        });

    [Fact]
    public void RisingEdge_refuses_a_stay_that_is_too_long_and_names_the_other_model()
    {
        var lot = Lot.From(Of(new double[3001], Car(until: 3001)));

        string message = Assert.Throws<InvalidInputException>(() => ParetoSweep.Solve(lot, new SolveOptions())).Message;

        Assert.Matches("3001 periods.*3000.*rainflow", message);
    }
}
