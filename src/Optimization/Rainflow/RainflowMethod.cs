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

    public int Lanes => _problem.VehiclePeriods < ProgramSolver.LeastSharedVehiclePeriods ? context.Solver.Threads : 1;

    public Candidate FindLast()
    {
        double[] depths = RainflowSolver.DepthsIn(_problem, context.Floor.Changes);
        double roughPpm = Math.Max(1e-9, _problem.Visits.Zip(depths, (visit, depth) => visit.Ppm(depth)).Sum());
        RainflowSolver solver = new(_problem, context.Solver, context.Tolerance / 4, depths, RainflowSolver.FirstHinges);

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
            (FleetSolution solution, FreeSigns fleet) = solver.SolveFree(goal);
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

            Keep(changes);
        }

        return context.Archive.CheapestWithin(context.RampMargin);
    }

    /// <summary>A blend with G2V, which only ever charges: each cycle shrinks at least in proportion, and every limit still holds.</summary>
    public Schedule ScaleDown(Candidate candidate, double budgetPpm)
    {
        double share = Math.Pow((budgetPpm - _problem.SpentPpm) / (candidate.Ppm - _problem.SpentPpm), 1 / _problem.Visits.Min(visit => visit.Exponent));
        return _problem.ToSchedule([.. _problem.ChangesIn(candidate.Schedule).Zip(context.G2v.Changes, (own, g2v) => own.Zip(g2v, (a, b) => b + (share * (a - b))).ToArray())]);
    }

    public IPointSearch Start(double budgetPpm) => new RainflowSearch(context, this, budgetPpm);

    /// <summary>Offers a solution to the archive and remembers its cycles for the points near it.</summary>
    public Candidate? Keep(double[][]? changes)
    {
        Candidate? candidate = changes is null ? null : context.Offer(changes);
        if (candidate?.Ppm > _problem.SpentPpm)
        {
            double[] depths = RainflowSolver.DepthsIn(_problem, changes!);
            lock (_solved)
            {
                _solved.Insert(0, (candidate.Ppm - _problem.SpentPpm, depths));
            }
        }

        return candidate;
    }

    /// <summary>By visit, the deepest cycle to expect when this much may be spent.</summary>
    public double[] ExpectedDepths(double ppm)
    {
        lock (_solved)
        {
            if (_solved.Count == 0)
            {
                return EvenDepths(_problem, ppm);
            }

            (double known, double[] depths) = _solved.MinBy(entry => Math.Round(Math.Abs(Math.Log(entry.Ppm / ppm)), 2));
            double growth = Math.Max(1, ppm / known);
            return [.. _problem.Visits.Zip(depths, (visit, depth) => Math.Max(Tuning.Get("TOP", 1.0) * depth * Math.Pow(growth, 1 / visit.Exponent), 0.05 * visit.DepthCosting(ppm / depths.Length)))];
        }
    }

    /// <summary>With nothing solved yet: as if each vehicle took a few times its even share, in one cycle.</summary>
    public static double[] EvenDepths(Problem problem, double ppm) =>
        [.. problem.Visits.Select(visit => Math.Min(visit.DepthCosting((2 * ppm / problem.Visits.Length) + visit.SpentPpm), visit.MostDepth + visit.DepthCosting(visit.SpentPpm)))];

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
