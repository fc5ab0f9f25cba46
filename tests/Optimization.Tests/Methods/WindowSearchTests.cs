using System.Text.Json;
using System.Text.Json.Nodes;
using V2GService.Optimization.Methods.Windows;
using V2GService.Optimization.Methods.Windows.Annealing;
using V2GService.Optimization.Methods.Windows.Branching;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Tests;

/// <summary>The parts of a small lot's risingEdge search, driven by counts and not by the clock.</summary>
public class WindowSearchTests
{
    private static readonly Deadline Ample = new(TimeSpan.FromHours(1));

    [Fact]
    public void A_tree_from_another_budget_proves_more_than_the_root_and_no_more_than_is_true()
    {
        SearchContext context = ContextOf("five-minutes");
        Relaxation lendersRoot = RootOf(context, budgetPpm: 2.4);
        BranchAndPrice lender = new(context, [lendersRoot], new PseudoCosts());
        while (lender.Leaves.Count() < 4)
        {
            lender.Grow(lendersRoot.Score + (0.15 * context.Span));
        }

        foreach (Relaxation root in (Relaxation[])[RootOf(context, budgetPpm: 1.8), RootOf(context, budgetPpm: 3.2)])
        {
            Relaxation[] leaves = [.. lender.Leaves.Select(leaf => root.Adopt(leaf.AsLeaf()))];

            Assert.Contains(leaves, leaf => leaf.Bound > root.Score);
            Assert.All(leaves, leaf =>
            {
                double proven = leaf.Bound;
                leaf.Solve(double.PositiveInfinity, context.Tolerance, mostRounds: 5, Ample);
                Assert.InRange(proven, root.Bound, leaf.Score + context.Tolerance);
            });
        }
    }

    [Fact]
    public void Annealing_on_the_model_closes_most_of_a_roundings_gap_where_many_vehicles_take_turns()
    {
        const double Budget = 120;
        SearchContext context = ContextOf("airport");
        (Relaxation root, Random random, var goal) = (RootOf(context, Budget), new Random(1), Goal.WithinBudget(Budget, context.Span));
        Plan plan = Plan.Solve(context, new Rounding(context, goal, random).Draw(root), goal)!;
        double gap = plan.Score - root.Bound;

        for (int run = 0; run < 8; run++)
        {
            ModelAnnealing annealing = new(new PlanModel(context, plan, goal, caution: 4), plan, root.Columns, random);
            Pattern[] patterns = annealing.Run(plan.Score - root.Bound, default)!.Value.Patterns;
            Assert.All(patterns, pattern => Assert.True(pattern.IsFeasible()));
            plan = Plan.Solve(context, patterns, goal, plan.Score) ?? plan;
        }

        Assert.InRange(plan.Score - root.Bound, 0, gap / 3);
        Assert.InRange(context.Archive.Offer(plan.Changes)!.Ppm, 0, Budget);
    }

    private static Relaxation RootOf(SearchContext context, double budgetPpm)
    {
        WindowColumn[][] none = [.. context.Problem.Visits.Select(_ => (WindowColumn[])[])];
        Relaxation root = new(context, Goal.WithinBudget(budgetPpm, context.Span), none);
        root.Solve(double.PositiveInfinity, context.Tolerance, mostRounds: 60, Ample);
        return root;
    }

    private static SearchContext ContextOf(string name)
    {
        string site = File.ReadAllText(Path.Combine(Lots.Root, "benchmarks", "sites", "losses", name + ".json"));
        Instance instance = JsonNode.Parse(site)!["instance"].Deserialize<Instance>(Lots.JsonOptions)!;
        SolveOptions options = new() { DischargePrice = 0.05 };
        var start = Baseline.Solve(Lot.From(instance), options, new SweepSettings(), Parts.Solver, Ample, () => { });
        Draft floor = new Ends(start.Problem, start.Terms, Parts.Solver).Floor(options.DischargePrice.Value);
        return new SearchContext(
            start.Problem, start.Terms, options, Parts.Solver, start.Archive, start.Finisher, start.First, floor, Ample, _ => true);
    }
}
