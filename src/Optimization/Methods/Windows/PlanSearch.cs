using V2GService.Optimization.Methods.Rainflow;
using V2GService.Optimization.Methods.Windows.Annealing;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>The ways to find a small lot's windows within one budget, and the best plan that they have found.</summary>
internal sealed class PlanSearch(SearchContext context, Goal goal, Random random)
{
    /// <summary>A dive fixes the vehicles in so many batches.</summary>
    private const int Batches = 10;

    // The first dives free all vehicles, and later ones three or four. A turn has at most so many for each vehicle.
    private const int WholeDives = 2;
    private const int FewestFreed = 3;
    private const int DivesPerVehicle = 4;

    /// <summary>Annealing starts at this share of the gap.</summary>
    private const double Temperature = 0.1;

    // The model is trusted less after it has promised a gain that did not come, and more after one that did.
    private const double CautionAfterMiss = 2;
    private const double CautionAfterWin = 0.7;
    private const double MostCaution = 16;

    /// <summary>The rainflow solution is only a hint, so it is solved to this many tolerances.</summary>
    private const double HintTolerances = 10;

    /// <summary>Schedules of these multiples of the budget lend their windows.</summary>
    private static readonly double[] Neighbours = [1, 1.15, 1.5, 2.1];

    private readonly Rounding _rounding = new(context, goal, random);
    private readonly LocalSearch _local = new(context, goal, random);
    private readonly HashSet<Candidate> _borrowed = new(ReferenceEqualityComparer.Instance);
    private double _caution = 1;
    private int _dives;

    public Plan? Best { get; private set; }

    private double Score => context.Archive.BestScore(goal.Limit);

    private double Gap => Score - context.Archive.Bound(goal.Limit);

    private bool IsTight => context.IsTight(goal.Limit);

    /// <summary>Tries the windows of the best schedules within this budget and somewhat above it.</summary>
    public void BorrowFromNeighbours()
    {
        foreach (double reach in Neighbours)
        {
            Candidate neighbour = context.Archive.Best(goal.Limit * reach);
            if (neighbour.Ppm > 0 && _borrowed.Add(neighbour))
            {
                Pattern[] patterns = Plan.Affordable(Plan.PatternsOf(context, neighbour.Schedule), goal.Limit);
                Keep(Plan.Solve(context, patterns, goal, Best?.Score ?? double.PositiveInfinity));
            }
        }
    }

    /// <summary>Rainflow never counts less than rising edge, so its runs of discharge are windows that the budget affords.</summary>
    public void StartFromRainflow(Deadline deadline)
    {
        if (double.IsFinite(goal.Limit) || context.Terms.PricesWear)
        {
            double[] depths = SolvedPoints.GuessDepths(context.Problem, goal.Limit);
            RainflowSolver solver = new(context, HintTolerances * context.Tolerance, depths, RainflowSolver.FirstHinges);
            if (solver.Coarse.SolveFree(goal, mayFail: true).Draft is { } draft)
            {
                Try(Plan.Affordable(Plan.PatternsNear(context, draft), goal.Limit), deadline);
            }
        }
    }

    public void RoundRoot(Relaxation root, Deadline deadline) => Try(_rounding.Draw(root), deadline);

    /// <summary>A tree has many nodes, so a draw from one is dropped as soon as it cannot win.</summary>
    public void RoundNode(Relaxation node) => Keep(Plan.Solve(context, _rounding.Draw(node), goal, Score));

    public void Dive(Relaxation root, Deadline deadline)
    {
        int vehicles = context.Problem.Visits.Length;
        for (int dive = 0; !IsTight && !deadline.HasPassed && dive < DivesPerVehicle * vehicles; dive++)
        {
            int freed = _dives++ < WholeDives ? vehicles : FewestFreed + random.Next(2);
            if (_rounding.Dive(root, Best, freed, Batches, Score, deadline) is { } found)
            {
                Try(found, deadline);
            }
        }
    }

    public void Anneal(Relaxation root, Deadline deadline)
    {
        if (Best is not null)
        {
            _local.Anneal(Best, root.Columns, Temperature * Gap, deadline, plan => Keep(plan) && IsTight);
        }
    }

    public void AnnealOnModel(Relaxation root, Deadline deadline)
    {
        while (Best is { } plan && !IsTight && !deadline.HasPassed)
        {
            ModelAnnealing annealing = new(new PlanModel(context, plan, goal, _caution), plan, root.Columns, random);
            if (annealing.Run(Gap, context.Token) is not (Pattern[] patterns, bool promises))
            {
                return;
            }

            if (!patterns.SequenceEqual(plan.Patterns))
            {
                bool wins = Keep(Plan.Solve(context, Plan.Affordable(patterns, goal.Limit), goal, plan.Score));
                _caution = Math.Clamp(_caution * (wins ? CautionAfterWin : promises ? CautionAfterMiss : 1), 1, MostCaution);
            }
        }
    }

    private void Try(Pattern[] patterns, Deadline deadline)
    {
        if (Plan.Solve(context, patterns, goal) is { } plan)
        {
            Keep(plan);
            Keep(IsTight ? null : _local.Slide(plan, deadline));
        }
    }

    private bool Keep(Plan? plan)
    {
        if (plan is null || plan.Score >= Best?.Score || context.Archive.Offer(plan.Changes) is not { } candidate)
        {
            return false;
        }

        _borrowed.Add(candidate);
        Best = plan;
        return true;
    }
}
