using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>
/// One rainflow point. Each turn is one solve: with finer hinges, or at a higher price if the last one burnt energy. Under a price
/// that the user has set too low for that, turns try one choice of signs after another.
/// </summary>
internal sealed class RainflowSearch(SearchContext context, RainflowMethod method, SolvedPoints solved, double budgetPpm) : IPointSearch
{
    /// <summary>Each raise of the price on discharge is a solve. So many make it over ten times as high.</summary>
    private const int MostRaises = 6;

    /// <summary>A solution that gains more than this share of the tolerance by burning does burn.</summary>
    private const double BurningShare = 0.5;

    /// <summary>So does one that needs more than this share of its price.</summary>
    private const double BurningPriceShare = 0.98;

    /// <summary>A price that was zero, or nearly, is raised as if it had been this share of G2V's.</summary>
    private const double LeastPriceShare = 0.1;

    /// <summary>The search over signs ends after this many turns in a row that leave the gap above a share of what it was.</summary>
    private const int MostFruitlessTurns = 4;
    private const double FruitfulShare = 0.97;

    /// <summary>Every so many turns, it draws fresh signs from the relaxation.</summary>
    private const int TurnsPerDraw = 4;

    /// <summary>A solve's time goes with its hinges, and their error with the inverse square.</summary>
    private static readonly int[] HingesByRefinement = [RainflowSolver.FirstHinges, 12, 24, 48];

    private readonly Problem _problem = context.Problem;
    private readonly double _freePpm = budgetPpm - context.Problem.SpentPpm;
    private readonly Random _random = new(1);
    private Goal _goal;
    private double? _price;
    private int _refinements;
    private int _raises;
    private int _signTurns;
    private int _fruitless;
    private (bool[][] Signs, Draft Draft)? _bestSigned;

    public bool Improve(TimeSpan slice)
    {
        if (_price is null && double.IsFinite(budgetPpm) && method.Rounds.Applies && method.Rounds.Solve(budgetPpm, context.Solver))
        {
            return false;
        }

        _goal = solved.GoalFor(_freePpm);
        _price ??= solved.PriceFor(_freePpm);
        context.Archive.SetPrice(budgetPpm, _price.Value);
        RainflowSolver solver = SolverFor(_goal, _refinements) with { Price = _price.Value };
        double gapBefore = context.Gap(budgetPpm);
        if (_bestSigned is { } best && ++_signTurns % TurnsPerDraw != 0)
        {
            TrySigns(solver, Signs.FlipIdle(_problem, best.Signs, best.Draft.Changes, _random));
            return IsFruitful(gapBefore);
        }

        (Draft? draft, IPath[] paths) = solver.SolveFree(_goal);
        if (draft is null)
        {
            return ++_refinements < HingesByRefinement.Length;
        }

        method.Learn(draft, Proof.Tangent(budgetPpm, draft.Bound, draft.Prices.PerPpm, draft.Price), _freePpm);
        method.Keep(draft.Changes, draft.Prices, budgetPpm, context.Solver);
        if (context.IsTight(budgetPpm) || !Burns(context, draft))
        {
            return ++_refinements < HingesByRefinement.Length;
        }

        if (context.Options.DischargePrice is null && _raises++ < MostRaises)
        {
            double towardG2v = Math.Sqrt(Math.Max(draft.Price, LeastPriceShare * solved.PriceAtZero) * solved.PriceAtZero);
            _price = Math.Max(WastePrice.Raise * draft.Price, towardG2v);
            return true;
        }

        _refinements = 1;
        TrySigns(solver, Signs.Alternating(_problem, paths, draft.Solution, _random));
        TrySigns(solver, Signs.Of(_problem, draft.Changes));
        return IsFruitful(gapBefore);
    }

    /// <summary>
    /// Burning may also buy room under an export limit, which shows only in that the prices are at the point where it pays.
    /// </summary>
    public static bool Burns(SearchContext context, Draft draft) => context.Problem.CanBurn
        && (draft.GainFromBurning > BurningShare * context.Tolerance
            || WastePrice.NeededBy(context.Problem, draft) > BurningPriceShare * draft.Price);

    private bool IsFruitful(double gapBefore)
    {
        _fruitless = context.Gap(budgetPpm) < FruitfulShare * gapBefore ? 0 : _fruitless + 1;
        return _fruitless < MostFruitlessTurns;
    }

    private RainflowSolver SolverFor(Goal goal, int refinements)
    {
        bool scouting = !solved.KnowsDepthsFor(goal.Limit);

        // Where the front is flat, even what coarse hinges lose of the budget costs little. Where it is steep, it takes finer ones.
        double worth = double.IsFinite(goal.Limit) ? goal.Exchange * goal.Limit : 0;
        worth += context.Terms.PricesWear ? context.Span : 0;
        int needed = RainflowSolver.HingesLosing(context.Options.TargetGap * context.Span / worth);
        int hinges = HingesByRefinement[Math.Max(refinements, scouting ? 1 : 0)];
        hinges = RainflowSolver.HingesFitting(context, Math.Max(hinges, needed + (refinements * RainflowSolver.CoarseHinges)));

        // Hinges err on the cycles that history has left open too, so with history none are spared.
        bool hasHistory = _problem.SpentPpm > 0;
        RainflowSolver solver = new(context, context.Tolerance, solved.ExpectedDepths(goal.Limit), hinges)
        {
            Wears = scouting || hasHistory || refinements > 0 ? null : solved.WearsNear(goal.Limit),
        };

        bool isFlat = needed == RainflowSolver.CoarseHinges && !hasHistory;
        return scouting ? solver with { Leeway = double.PositiveInfinity } : refinements == 0 && isFlat ? solver.Coarse : solver;
    }

    private void TrySigns(RainflowSolver solver, bool[][] signs)
    {
        if (!context.IsTight(budgetPpm) && solver.SolveSigned(signs, _goal) is { } draft && !(draft.Score >= _bestSigned?.Draft.Score))
        {
            _bestSigned = (signs, draft);
            method.Keep(draft.Changes, draft.Prices, budgetPpm, context.Solver);
        }
    }
}
