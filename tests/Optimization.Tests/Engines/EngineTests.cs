using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class EngineTests
{
    private static readonly Problem Ten = Parts.ProblemOf(Benchmark("paper-solar30-ev50"));

    public static TheoryData<int> Seeds => Audit.Seeds(10);

    [Fact]
    public void When_the_interior_point_method_fails_the_LP_takes_over_with_a_warning()
    {
        List<Notice> warnings = [];
        ProgramSolver failing = new(Engine.BySize, 1, warnings.Add, default) { IsBroken = (_, engine) => engine == Engine.InteriorPoint };

        Draft g2v = new Ends(Ten, Parts.RampOf(Ten), failing).G2v();

        Assert.Equal(1142.245, ScheduleMetrics.WithoutVehicles(Ten.Lot).Ramp + g2v.Value, 0.01);
        Assert.Equal("numericalFallback", Assert.Single(warnings).Code);
    }

    [Fact]
    public void A_program_that_no_engine_solves_is_reported_as_solverFailed()
    {
        // Promised in full, but never settled against the limit.
        Instance instance = Of([0, 0], Car(until: 2, requested: 15)) with { Station = new Station { MaxChargeKw = 10, ImportLimitKw = 1 } };
        Problem open = new(Lot.From(instance), null, default);
        Problem impossible = open.Granting(open.All.Select(visit => visit.Initial with { GrantedKwh = 15 }), []);
        Ends ends = new(impossible, Parts.RampOf(impossible), new ProgramSolver(Engine.BySize, 1, _ => { }, default));

        Assert.Equal("solverFailed", Assert.Throws<SweepException>(ends.G2v).Reason.Code);
    }

    [Fact]
    public void Each_iteration_can_be_logged()
    {
        List<string> lines = [];

        new Ends(Ten, Parts.RampOf(Ten), Parts.Solver with { Log = lines.Add }).G2v();

        Assert.InRange(lines.Count, 5, 40);
        Assert.All(lines.Index(), line => Assert.Matches($@"^ *{line.Index}  score .* bound .* complementarity ", line.Item));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Rows_that_enter_late_in_a_tree_of_circuits_give_the_optimum_of_the_whole_LP(int seed)
    {
        Problem problem = Parts.ProblemOf(Sites.Draw(seed + 70, Features.Limits, mostVehicles: 25, mostPeriods: 16));
        ObjectiveTerms terms = Objectives.IObjective.TermsOf(Sites.ObjectiveFor(seed), problem);

        Draft tree = new Ends(problem, terms, Parts.Solver with { Threads = 2 }).Floor(price: 0.01);
        Draft whole = new Ends(problem, terms, Parts.Solver with { Engine = Engine.Simplex }).Floor(price: 0.01);

        Assert.Equal(whole.Bound, tree.Bound, 1e-4 + (1e-6 * terms.Spread));
        Assert.Equal(tree.Bound, tree.Solution.Score, 1e-4 + (1e-6 * terms.Spread));
    }
}
