using V2GService.Optimization.Engines;
using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>
/// The rainflow model. Each point is one convex program, whose only error is that of the hinges; they are placed by the cycles of the
/// nearest point solved, and a point is solved again with more if its gap is too wide. A large lot tries <see cref="FitAndBound"/> first.
/// </summary>
internal sealed class RainflowMethod(SearchContext context) : ISolvingMethod
{
    /// <summary>The last point is solved to this share of its margin.</summary>
    private const double MarginTolerance = 0.1;

    /// <summary>Stands in for the floor's degradation where that is zero, as a scale.</summary>
    private const double LeastPpm = 1e-9;

    // The search for the last point by prices moves by this factor until it has the point between two, and takes so many solves.
    private const double PriceFactor = 10;
    private const int MostPriceSolves = 12;

    /// <summary>Up to here a further solve at once takes under 50 MB.</summary>
    private const int MostUnsharedLongPeriods = 6000;

    private readonly Problem _problem = context.Problem;

    /// <summary>Threads share a solve badly if it is small, or of a few long stays. Then each takes a point.</summary>
    public int Lanes { get; } = context.Problem.VehiclePeriods
        < (LongStays.AreAmong(context.Problem.Visits) ? MostUnsharedLongPeriods : ProgramSolver.LeastSharedVehiclePeriods)
        ? context.Solver.Threads
        : 1;

    public FitAndBound Rounds { get; } = new(context);

    /// <summary>Under limits, a point needs a solve of its own to tell what they are worth. A small lot is solved in no time.</summary>
    public bool BlendsCanStand => Rounds.Applies && _problem.Shared.Rows.Length == 0 && !context.Terms.LeavesChoices;

    public static double[][] Blend(double[][] from, double[][] to, double share) =>
        [.. from.Zip(to, (one, other) => one.Zip(other, (a, b) => a + (share * (b - a))).ToArray())];

    public double FindLastBudget()
    {
        double[] depths = SolvedPoints.DepthsIn(_problem, context.Floor.Changes);
        double tolerance = Math.Min(context.Tolerance, MarginTolerance * context.Margin);
        RainflowSolver solver = new(context, tolerance, depths, RainflowSolver.FirstHinges);

        // The least score that the model reaches is the floor's, unless burning or caps stand in the way.
        bool burns = context.Floor.GainFromBurning > tolerance;
        Draft reaching = burns || Array.Exists(_problem.Visits, visit => double.IsFinite(visit.CapPpm)) ? Reach(solver) : context.Floor;
        context.Archive.Offer(reaching.Changes);
        double target = Math.Max(reaching.Score, reaching.Solution.Score) + context.Margin;
        if (target >= context.G2v.Score)
        {
            return _problem.SpentPpm;
        }

        double roughPpm = Math.Max(LeastPpm, _problem.Visits.Zip(depths, (visit, depth) => visit.Wear.Ppm(depth)).Sum());
        var goal = Goal.WithinScore(target, context.Span, roughPpm);
        Draft last = (Rounds.Applies && !burns ? Rounds.Last(goal, tolerance) : null) ?? SolveLast(solver, goal, reaching, burns);
        double budgetPpm = _problem.SpentPpm + RainflowSolver.PpmOf(_problem, last.Changes);
        context.Archive.SetPrice(budgetPpm, last.Price);
        Keep(last.Changes, last.Prices, budgetPpm, context.Solver);
        return budgetPpm;
    }

    /// <summary>
    /// A blend of the energies: without losses, the objective and rainflow degradation are both convex in them. G2V only ever charges,
    /// so in a blend with it every cycle shrinks at least in proportion, and more of the other schedule fits.
    /// </summary>
    public double[][] Between(Candidate under, Candidate over, double budgetPpm)
    {
        double power = under.Ppm == 0 ? 1 / _problem.Visits.Min(visit => visit.Wear.Exponent) : 1;
        double share = Math.Pow((budgetPpm - under.Ppm) / (over.Ppm - under.Ppm), power);
        return Trickles.WithoutDischarges(_problem, Blend(_problem.ChangesIn(under.Schedule), _problem.ChangesIn(over.Schedule), share));
    }

    public IPointSearch Start(double budgetPpm) =>
        new RainflowSearch(context with { Solver = LaneSolver(budgetPpm) }, this, Rounds.Solved, budgetPpm);

    /// <summary>Records what a solve with free signs proved, and remembers its solution for the points near it.</summary>
    public void Learn(Draft draft, Proof tangent, double mostPpm = double.PositiveInfinity)
    {
        context.Archive.Prove(tangent);
        Rounds.Solved.Add(draft, mostPpm);
    }

    /// <summary>Hands a solution to the archive.</summary>
    public void Keep(double[][] changes, Prices prices, double budgetPpm, ProgramSolver solver)
    {
        // Finishing nets out what little was burnt and wins the hinges' error back, so the solution itself is rarely of use.
        if (context.Finisher.Finish(changes, prices, budgetPpm, solver) is null)
        {
            context.Archive.Offer(changes);
        }
    }

    /// <summary>The optimum with no budget is solved before any lane starts.</summary>
    private ProgramSolver LaneSolver(double budgetPpm) =>
        double.IsFinite(budgetPpm) ? context.Solver with { Threads = context.Solver.Threads / Lanes } : context.Solver;

    /// <summary>Where the front is very flat, a limit on the score can defeat the engine. A price on degradation cannot.</summary>
    private static (Draft? Draft, IPath[] Paths) LastByPrices(RainflowSolver solver, Goal goal)
    {
        (Draft? Draft, IPath[] Paths) best = (null, []);
        (double low, double high, double price) = (0, double.PositiveInfinity, goal.Exchange);
        for (int solve = 0; solve < MostPriceSolves && !(best.Draft?.Score >= goal.Limit - (2 * solver.Tolerance)); solve++)
        {
            (Draft? Draft, IPath[] Paths) found = solver.SolveFree(Goal.AtPrice(price));
            (low, high, best) = found.Draft?.Solution.Score <= goal.Limit ? (price, high, found) : (low, price, best);
            price = low == 0 ? price / PriceFactor : double.IsFinite(high) ? Math.Sqrt(low * high) : price * PriceFactor;
        }

        return best;
    }

    private Draft SolveLast(RainflowSolver solver, Goal goal, Draft reaching, bool burns)
    {
        (Draft? last, IPath[] paths) = solver.SolveFree(goal, mayFail: true);
        (last, paths) = last is null ? LastByPrices(solver, goal) : (last, paths);
        if (last is not null)
        {
            Learn(last, Proof.Tangent(_problem.SpentPpm, last.Bound, last.Solution.Prices.PerPpm, last.Price));
        }

        // Burning can also stand in for wear, and make the last budget seem smaller than any real schedule needs.
        if (burns || last?.GainFromBurning > solver.Tolerance)
        {
            last = (last is null ? null : solver.SolveSigned(Signs.Alternating(_problem, paths, last.Solution, new Random(1)), goal))
                ?? solver.SolveSigned(Signs.Of(_problem, reaching.Changes), goal);
        }

        return last ?? reaching;
    }

    private Draft Reach(RainflowSolver solver)
    {
        (Draft? free, IPath[] paths) = solver.SolveFree(Goal.LeastScore);
        if (free is null)
        {
            return context.G2v;
        }

        context.Archive.Prove(Proof.Within(double.PositiveInfinity, free.Bound, free.Price));
        return free.GainFromBurning <= solver.Tolerance ? free
            : solver.SolveSigned(Signs.Alternating(_problem, paths, free.Solution, new Random(1)), Goal.LeastScore)
            ?? solver.SolveSigned(Signs.Of(_problem, free.Changes), Goal.LeastScore)
            ?? context.G2v;
    }
}
