using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization.Windows;

/// <summary>The risingEdge model, in either formulation: what differs is the search for one budget.</summary>
internal sealed class RisingEdgeMethod : ISolvingMethod
{
    /// <summary>From here on, the threads share each solve in place of taking a point each, which halves the memory.</summary>
    private const int LeastSharedVehiclePeriods = 12_000;

    private readonly SweepContext _context;
    private readonly Func<SweepContext, double, int, IPointSearch> _start;
    private int _searches;

    public RisingEdgeMethod(SweepContext context, Func<SweepContext, double, int, IPointSearch> start)
    {
        Lanes = context.Problem.VehiclePeriods < LeastSharedVehiclePeriods ? context.Solver.Threads : 1;
        _context = Lanes > 1 ? context with { Solver = context.Solver with { Threads = 1 } } : context;
        _start = start;

        // The floor's own runs of discharge give a first schedule with one solve, whatever the size of the lot.
        Pattern[] patterns = [.. context.Problem.Visits.Zip(context.Floor.Changes, (visit, changes) => Pattern.Of(visit, changes, 0.5))];
        if (Plan.Solve(context, patterns, Goal.LeastRamp) is { } plan && context.Offer(plan.Changes) is { } first)
        {
            foreach (double budget in (context.Options.BudgetsPpm ?? []).Where(budget => budget > 0 && budget < first.Ppm))
            {
                context.Token.ThrowIfCancellationRequested();
                context.Archive.Offer(ScaleDown(first, budget));
            }
        }
    }

    public int Lanes { get; }

    /// <summary>
    /// The least ramp is sought with no budget, and then the least budget that comes within the tolerance of it, by
    /// bisection with short searches. Each success is trimmed by minimising degradation for its windows.
    /// </summary>
    public Candidate FindLast()
    {
        Deadline deadline = _context.Deadline.Share(Tuning.Get("LAST", 0.22));
        TimeSpan first = deadline.Left / 4;
        Team.For(Lanes, Lanes, _ => Start(double.PositiveInfinity).Improve(first));
        Candidate last = Trim();
        double tooLittle = last.Ppm / 8;
        for (int round = 0; last.Ppm > 1.06 * tooLittle && !deadline.HasPassed && round < 12; round++)
        {
            double[] trials = [.. Enumerable.Range(1, Lanes).Select(k => tooLittle * Math.Pow(last.Ppm / tooLittle, (k + 0.5) / (Lanes + 1.5)))];
            TimeSpan slice = deadline.Left / Math.Max(1.5, 3 - round);
            Team.For(Lanes, Lanes, k => Start(trials[k]).Improve(slice));
            last = Trim();
            tooLittle = trials.Append(tooLittle).Where(trial => trial < last.Ppm && _context.Archive.Best(trial).Ramp > last.Ramp).DefaultIfEmpty(last.Ppm / 4).Max();
        }

        return last;
    }

    /// <summary>The vehicles that degrade least keep their schedules, while the budget lasts; the others go back to G2V.</summary>
    public Schedule ScaleDown(Candidate candidate, double budgetPpm)
    {
        Problem problem = _context.Problem;
        double[][] changes = problem.ChangesIn(candidate.Schedule);
        Instance instance = problem.Lot.Instance;
        double[] ppm = Array.ConvertAll(problem.Visits, visit =>
            new Battery(instance, instance.Vehicles[visit.Index], candidate.Schedule.Vehicles[visit.Index]).DegradationPpm(DegradationModel.RisingEdge));
        foreach (int i in Enumerable.Range(0, ppm.Length).OrderBy(i => ppm[i]))
        {
            changes[i] = (budgetPpm -= ppm[i]) >= 0 ? changes[i] : _context.G2v.Changes[i];
        }

        return problem.ToSchedule(changes);
    }

    public IPointSearch Start(double budgetPpm) => _start(_context, budgetPpm, Interlocked.Increment(ref _searches));

    private Candidate Trim()
    {
        Archive archive = _context.Archive;
        Candidate last = archive.CheapestWithin(_context.RampMargin);
        Goal goal = Goal.WithinRamp(archive.Best(double.PositiveInfinity).Ramp + _context.RampMargin, _context.Span, last.Ppm);
        if (last.Ppm > 0 && Plan.Solve(_context, Plan.PatternsOf(_context, last.Schedule), goal) is { } plan)
        {
            _context.Offer(plan.Changes);
        }

        return archive.CheapestWithin(_context.RampMargin);
    }
}
