using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Rainflow;

/// <summary>
/// The rainflow model. Without losses each point is one convex program, whose only error is that of the hinges; they
/// are placed by the cycles of the nearest point solved, and a point is solved again with more if its gap is too wide.
/// </summary>
internal sealed class RainflowMethod(SweepContext context) : ISolvingMethod
{
    private readonly Problem _problem = context.Problem;
    private readonly List<(double Ppm, double[] Depths)> _solved = [];
    private readonly List<(double Ppm, double Slope)> _slopes = [];

    public int Lanes => _problem.VehiclePeriods < ProgramSolver.LeastSharedVehiclePeriods ? context.Solver.Threads : 1;

    public Candidate FindLast()
    {
        double[] depths = RainflowSolver.DepthsIn(_problem, context.Floor.Changes);
        double roughPpm = Math.Max(1e-9, _problem.Visits.Zip(depths, (visit, depth) => visit.Ppm(depth)).Sum());
        RainflowSolver solver = new(_problem, context.Solver, Math.Min(context.Tolerance, context.RampMargin / 10), depths, RainflowSolver.FirstHinges);

        // The least ramp that the model reaches is the floor, unless losses or caps stand in the way.
        double[][] reaching = context.Floor.Changes;
        if (_problem.HasLosses || _problem.Visits.Any(visit => double.IsFinite(visit.CapPpm)))
        {
            reaching = Reach(solver) ?? context.G2v.Changes;
        }

        context.Offer(reaching);
        double target = context.Archive.Best(double.PositiveInfinity).Ramp + context.RampMargin;
        if (target < context.G2v.Ramp)
        {
            Goal goal = Goal.WithinRamp(target, context.Span, roughPpm);
            (FleetSolution solution, FreeSigns fleet) = (_problem.HasLosses ? solver.Coarse : solver).SolveFree(goal);
            double[][]? changes = solution.IsFeasible ? fleet.Changes(solution) : null;
            if (changes is not null)
            {
                context.Archive.Prove(_problem.SpentPpm, solution.Bound, solution.Prices.PerPpm, double.PositiveInfinity);
            }

            if (_problem.HasLosses)
            {
                changes = (changes is null ? null : solver.SolveSigned(Signs.Alternating(_problem, fleet, solution, new Random(1)), goal))
                    ?? solver.SolveSigned(Signs.Of(_problem, reaching), goal);
            }

            if (Keep(changes, target) is { } last && last.Ppm > _problem.SpentPpm && solution.IsFeasible)
            {
                NoteSlope(last.Ppm - _problem.SpentPpm, solution.Prices.PerPpm);
            }
        }

        return context.Archive.CheapestWithin(context.RampMargin);
    }

    /// <summary>
    /// A blend of the energies: ramp and rainflow degradation are both convex in them. G2V only ever charges, so in a
    /// blend with it every cycle shrinks at least in proportion, and more of the other schedule fits.
    /// </summary>
    public Schedule Between(Candidate under, Candidate over, double budgetPpm)
    {
        double share = Math.Pow((budgetPpm - under.Ppm) / (over.Ppm - under.Ppm), under.Ppm == 0 ? 1 / _problem.Visits.Min(visit => visit.Exponent) : 1);
        return _problem.ToSchedule([.. _problem.ChangesIn(under.Schedule)
            .Zip(_problem.ChangesIn(over.Schedule), (from, to) => from.Zip(to, (a, b) => a + (share * (b - a))).ToArray())]);
    }

    public IPointSearch Start(double budgetPpm) => new RainflowSearch(context, this, budgetPpm);

    /// <summary>Offers a solution to the archive, without its trickles unless it needs them, and remembers its cycles for the points near it.</summary>
    public Candidate? Keep(double[][]? changes, double mostRamp = double.PositiveInfinity)
    {
        if (changes is null)
        {
            return null;
        }

        double[][] tidy = Trickles.Without(_problem, changes);
        bool asGood = _problem.RampOf(tidy) <= Math.Min(mostRamp, _problem.RampOf(changes) + (context.Tolerance / 2));
        Candidate? candidate = (asGood ? context.Offer(tidy) : null) ?? context.Offer(changes);
        if (candidate?.Ppm > _problem.SpentPpm)
        {
            double[] depths = RainflowSolver.DepthsIn(_problem, changes);
            lock (_solved)
            {
                _solved.Insert(0, (candidate.Ppm - _problem.SpentPpm, depths));
            }
        }

        return candidate;
    }

    /// <summary>The goal for a budget, with the front's slope there guessed from the nearest point solved.</summary>
    public Goal GoalFor(double ppm)
    {
        lock (_slopes)
        {
            Goal goal = Goal.WithinBudget(ppm, context.Span);
            if (_slopes.Count == 0)
            {
                return goal with { Exchange = goal.Exchange * 0.3 };
            }

            (double known, double slope) = _slopes.MinBy(entry => Math.Abs(Math.Log(entry.Ppm / ppm)));
            return goal with { Exchange = Math.Clamp(slope * Math.Pow(known / ppm, 1.5), goal.Exchange / 30, goal.Exchange) };
        }
    }

    public void NoteSlope(double ppm, double slope)
    {
        lock (_slopes)
        {
            _slopes.Add((ppm, slope));
        }
    }

    /// <summary>Whether a point with about this much degradation, or a few times more, has been solved.</summary>
    public bool KnowsDepthsFor(double ppm)
    {
        lock (_solved)
        {
            return _solved.Exists(entry => entry.Ppm > 0.8 * ppm && entry.Ppm < 3 * ppm);
        }
    }

    /// <summary>By visit, the deepest cycle to expect when this much may be spent.</summary>
    public double[] ExpectedDepths(double ppm)
    {
        lock (_solved)
        {
            if (_solved.Count == 0)
            {
                return GuessDepths(_problem, ppm);
            }

            (double known, double[] depths) = _solved.MinBy(entry => Math.Round(Math.Abs(Math.Log(entry.Ppm / ppm)), 2));
            double growth = Math.Pow(ppm / known, ppm > known ? 0.5 : 0.25) * 1.15;
            return [.. depths.Zip(GuessDepths(_problem, ppm), (depth, guess) => Math.Max(growth * depth, 0.3 * guess))];
        }
    }

    /// <summary>
    /// With nothing solved yet: depths in inverse proportion to each battery's cost, as an optimum has them, and deep
    /// enough together to spend the budget several times over, since not every vehicle will take part.
    /// </summary>
    public static double[] GuessDepths(Problem problem, double ppm)
    {
        double Depth(Visit visit, double level) => Math.Min(level / visit.Ppm(1), visit.MostDepth);

        (double low, double high) = (1e-15, 1e15);
        while (high > 1.05 * low)
        {
            double level = Math.Sqrt(low * high);
            (low, high) = problem.Visits.Sum(visit => visit.Ppm(Depth(visit, level))) < 5 * ppm ? (level, high) : (low, level);
        }

        return Array.ConvertAll(problem.Visits, visit => Depth(visit, high) + visit.OpenTurns.Max());
    }

    private double[][]? Reach(RainflowSolver solver)
    {
        (FleetSolution solution, FreeSigns fleet) = solver.SolveFree(Goal.LeastRamp);
        if (!solution.IsFeasible)
        {
            return null;
        }

        context.Archive.Prove(double.PositiveInfinity, solution.Bound);
        return !_problem.HasLosses ? fleet.Changes(solution)
            : solver.SolveSigned(Signs.Alternating(_problem, fleet, solution, new Random(1)), Goal.LeastRamp)
            ?? solver.SolveSigned(Signs.Of(_problem, fleet.Changes(solution)), Goal.LeastRamp);
    }
}
