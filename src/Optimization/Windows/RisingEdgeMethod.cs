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
        if (Plan.Solve(context, patterns, Goal.LeastRamp) is { } plan)
        {
            context.Offer(plan.Changes);
        }
    }

    public int Lanes { get; }

    /// <summary>The most ramp that the last point may have, by what is known so far.</summary>
    private double Target => _context.Archive.Best(double.PositiveInfinity).Ramp + _context.RampMargin;

    /// <summary>
    /// The least ramp is sought with no budget, and then the least budget that comes within the tolerance of it, by
    /// bisection with short searches. Each success is trimmed by minimising degradation for its windows.
    /// </summary>
    public Candidate FindLast()
    {
        Deadline first = _context.Deadline.Share(0.055);
        Team.For(Lanes, Lanes, _ => Search(double.PositiveInfinity, first, () => false));
        TryFewWindows();
        Deadline deadline = _context.Deadline.Share(0.175);
        Candidate last = Trim();
        double tooLittle = last.Ppm / 8;
        for (int round = 0; last.Ppm > 1.06 * tooLittle && !deadline.HasPassed && round < 12; round++)
        {
            double[] trials = [.. Enumerable.Range(1, Lanes).Select(k => tooLittle * Math.Pow(last.Ppm / tooLittle, (k + 0.5) / (Lanes + 1.5)))];
            Deadline slice = deadline.Share(1 / Math.Max(1.5, 3 - round));
            Team.For(Lanes, Lanes, k => Search(trials[k], slice, () => _context.Archive.Best(trials[k]).Ramp <= Target || _context.Archive.Bound(trials[k]) > Target));
            last = Trim();
            tooLittle = trials.Append(tooLittle).Where(trial => trial < last.Ppm && _context.Archive.Best(trial).Ramp > last.Ramp).DefaultIfEmpty(last.Ppm / 4).Max();
        }

        return last;
    }

    /// <summary>Vehicles switch from the one schedule to the other, those for whom it costs least first, while the budget lasts.</summary>
    public Schedule Between(Candidate under, Candidate over, double budgetPpm)
    {
        Instance instance = _context.Problem.Lot.Instance;
        double Ppm(Candidate candidate, int i) => new Battery(instance, instance.Vehicles[i], candidate.Schedule.Vehicles[i]).DegradationPpm(DegradationModel.RisingEdge);

        PowerProfile[] profiles = [.. under.Schedule.Vehicles];
        double left = budgetPpm - under.Ppm;
        foreach ((int i, double extra) in profiles.Select((_, i) => (i, Extra: Ppm(over, i) - Ppm(under, i))).OrderBy(entry => entry.Extra).ToList())
        {
            profiles[i] = (left -= extra) >= 0 ? over.Schedule.Vehicles[i] : profiles[i];
        }

        return under.Schedule with { Vehicles = [.. profiles] };
    }

    public IPointSearch Start(double budgetPpm) => _start(_context, budgetPpm, Interlocked.Increment(ref _searches));

    /// <summary>
    /// Where all that is worth discharging is a few least depths, the relaxation with no budget spreads it over so many
    /// windows that no rounding of it gains. Budgets that afford only a few windows do not have that fault.
    /// </summary>
    private void TryFewWindows()
    {
        const int Rungs = 6;
        bool IsNearTheBound() => _context.Gap(double.PositiveInfinity) < 0.03;

        double[] leastPpm = [.. _context.Problem.Visits.Where(visit => visit.CanDischarge).Select(visit => visit.Ppm(visit.LeastDepth)).Order()];
        if (leastPpm.Length <= WindowSearch.SmallLot && leastPpm[leastPpm.Length / 2] is > 0 and var typical)
        {
            TimeSpan slice = 0.15 * _context.Deadline.Left * Lanes / Rungs;
            Team.For(Rungs, Lanes, rung =>
            {
                if (!IsNearTheBound())
                {
                    Search(2 * typical * Math.Pow(2.5, rung), new Deadline(slice), IsNearTheBound);
                }
            });
        }
    }

    /// <summary>A few turns at one budget, or fewer if the question is settled sooner.</summary>
    private void Search(double budgetPpm, Deadline deadline, Func<bool> isSettled)
    {
        IPointSearch search = Start(budgetPpm);
        for (int turn = 0; turn < 3 && search.Improve(deadline.Left) && !deadline.HasPassed && !_context.IsTight(budgetPpm) && !isSettled(); turn++)
        {
            _context.Token.ThrowIfCancellationRequested();
        }
    }

    private Candidate Trim()
    {
        Archive archive = _context.Archive;
        Candidate last = archive.CheapestWithin(_context.RampMargin);
        Goal goal = Goal.WithinRamp(Target, _context.Span, last.Ppm);
        if (last.Ppm > 0 && Plan.Solve(_context, Plan.PatternsOf(_context, last.Schedule), goal) is { } plan)
        {
            _context.Offer(plan.Changes);
        }

        return archive.CheapestWithin(_context.RampMargin);
    }
}
