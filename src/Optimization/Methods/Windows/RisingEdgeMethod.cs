using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>The risingEdge model, in either formulation: what differs is the search for one budget.</summary>
internal sealed class RisingEdgeMethod : ISolvingMethod
{
    /// <summary>From here on, the threads share each solve in place of taking a point each, which halves the memory.</summary>
    private const int LeastSharedVehiclePeriods = 12_000;

    // The shares of the time left that go to the search with no budget, to budgets of a few windows, and to the bisection.
    private const double UnlimitedShare = 0.055;
    private const double FewWindowsShare = 0.15;
    private const double BisectionShare = 0.175;

    // The bisection starts between the best budget known and this share of it, or half of that again if all trials succeed. It ends
    // when its two sides are within a ratio, or after some rounds.
    private const double FirstLowerShare = 0.125;
    private const double NextLowerShare = 0.25;
    private const double CloseRatio = 1.06;
    private const int MostRounds = 12;

    // Its first round takes a third of its time, and later ones more of what is left, up to two thirds.
    private const double FirstRoundParts = 3;
    private const double LastRoundParts = 1.5;

    // Budgets of a few windows: from two typical least depths up by a ratio, until the gap with no budget is small.
    private const int Rungs = 6;
    private const double RungRatio = 2.5;
    private const double NearGap = 0.03;

    /// <summary>The turns that one trial budget gets.</summary>
    private const int TurnsPerTrial = 3;

    private readonly SearchContext _context;
    private readonly Archive _archive;
    private readonly Func<SearchContext, double, int, IPointSearch> _start;
    private int _searches;

    public RisingEdgeMethod(SearchContext context, Func<SearchContext, double, int, IPointSearch> start)
    {
        Lanes = context.Problem.VehiclePeriods < LeastSharedVehiclePeriods ? context.Solver.Threads : 1;
        _context = Lanes > 1 ? context with { Solver = context.Solver with { Threads = 1 } } : context;
        (_archive, _start) = (context.Archive, start);

        // The floor's own runs of discharge give a first schedule with one solve, whatever the size of the lot.
        if (Plan.Solve(context, Plan.PatternsNear(context, context.Floor), Goal.LeastScore) is { } plan
            && _archive.Offer(plan.Changes) is { } first)
        {
            context.Finisher.FinishBest(first.Ppm, context.Solver);
        }
    }

    public int Lanes { get; }

    public bool BlendsCanStand => false;

    /// <summary>The highest score that the last point may have, by what is known so far.</summary>
    private double Target => _archive.BestScore(double.PositiveInfinity) + _context.Margin;

    /// <summary>
    /// The least score is sought with no budget, and then the least budget that comes within the tolerance of it, by
    /// bisection with short searches. Each success is trimmed by minimising degradation for its windows.
    /// </summary>
    public double FindLastBudget()
    {
        Deadline first = _context.Deadline.Share(UnlimitedShare);
        WorkerThreads.For(Lanes, Lanes, _ => Search(double.PositiveInfinity, first, () => false));
        TryFewWindows();
        Deadline deadline = _context.Deadline.Share(BisectionShare);
        Candidate last = Trim();
        double tooLittle = FirstLowerShare * last.Ppm;
        for (int round = 0; last.Ppm > CloseRatio * tooLittle && !deadline.HasPassed && round < MostRounds; round++)
        {
            // Trials lean toward the upper side, since a success moves that side further than a failure moves the other.
            double[] trials =
                [.. Enumerable.Range(1, Lanes).Select(k => tooLittle * Math.Pow(last.Ppm / tooLittle, (k + 0.5) / (Lanes + 1.5)))];
            Deadline slice = deadline.Share(1 / Math.Max(LastRoundParts, FirstRoundParts - round));
            WorkerThreads.For(Lanes, Lanes, k => Search(trials[k], slice, () => IsDecided(trials[k])));
            last = Trim();
            tooLittle = trials
                .Append(tooLittle)
                .Where(trial => trial < last.Ppm && _archive.BestScore(trial) > last.Score(_context.Price))
                .DefaultIfEmpty(NextLowerShare * last.Ppm)
                .Max();
        }

        return last.Ppm * (1 + Plan.SpareShare);
    }

    /// <summary>Vehicles switch from the one schedule to the other, those for whom it costs least first, while the budget lasts.</summary>
    public double[][] Between(Candidate under, Candidate over, double budgetPpm)
    {
        static double Ppm(Candidate candidate, Visit visit) => visit.IsCurtailment ? 0
            : new Battery(visit.Initial.Stay, candidate.Schedule.Vehicles[visit.Index]).DegradationPpm(DegradationModel.RisingEdge);

        (double[][] changes, double[][] dearer) = (_context.Problem.ChangesIn(under.Schedule), _context.Problem.ChangesIn(over.Schedule));
        double left = budgetPpm - under.Ppm;
        var extras = _context.Problem.Visits.Select((visit, i) => (i, Ppm: Ppm(over, visit) - Ppm(under, visit)));
        foreach ((int i, double extra) in extras.OrderBy(entry => entry.Ppm))
        {
            left -= extra;
            changes[i] = left >= 0 ? dearer[i] : changes[i];
        }

        return changes;
    }

    public IPointSearch Start(double budgetPpm) => _start(_context, budgetPpm, Interlocked.Increment(ref _searches));

    private bool IsDecided(double budgetPpm) => _archive.BestScore(budgetPpm) <= Target || _archive.Bound(budgetPpm) > Target;

    /// <summary>
    /// Where all that is worth discharging is a few least depths, the relaxation with no budget spreads it over so many
    /// windows that no rounding of it gains. Budgets that afford only a few windows do not have that fault.
    /// </summary>
    private void TryFewWindows()
    {
        bool IsNearTheBound() => _context.Gap(double.PositiveInfinity) < NearGap;

        double[] leastPpm = [.. _context.Problem.Visits.Where(visit => visit.CanDischarge).Select(v => v.Wear.Ppm(v.LeastDepth)).Order()];
        if (leastPpm.Length <= WindowSearch.SmallLot && leastPpm[leastPpm.Length / 2] is > 0 and var typical)
        {
            TimeSpan slice = FewWindowsShare * _context.Deadline.Left * Lanes / Rungs;
            WorkerThreads.For(Rungs, Lanes, rung =>
            {
                if (!IsNearTheBound())
                {
                    Search(2 * typical * Math.Pow(RungRatio, rung), new Deadline(slice), IsNearTheBound);
                }
            });
        }
    }

    /// <summary>A few turns at one budget, or fewer if the question is settled sooner.</summary>
    private void Search(double budgetPpm, Deadline deadline, Func<bool> isSettled)
    {
        IPointSearch search = Start(budgetPpm);
        for (int turn = 0; turn < TurnsPerTrial; turn++)
        {
            _context.Token.ThrowIfCancellationRequested();
            if (!search.Improve(deadline.Left) || deadline.HasPassed || _context.IsTight(budgetPpm) || isSettled())
            {
                return;
            }
        }
    }

    private Candidate Trim()
    {
        Candidate last = _archive.CheapestWithin(_context.Margin);
        var goal = Goal.WithinScore(Target, _context.Span, last.Ppm);
        if (last.Ppm > 0 && Plan.Solve(_context, Plan.PatternsOf(_context, last.Schedule), goal) is { } plan)
        {
            _archive.Offer(plan.Changes);
        }

        return _archive.CheapestWithin(_context.Margin);
    }
}
