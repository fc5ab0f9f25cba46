using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;
using V2GService.Optimization.Search.Switching;
using V2GService.Optimization.Sweep.Settlement;

namespace V2GService.Optimization.Sweep;

/// <summary>All that a sweep has once the needs are settled and its first schedule is finished. Only backup discharges in that.</summary>
internal sealed record Baseline(
    Problem Problem, ObjectiveTerms Terms, Archive Archive, Finisher Finisher, Draft First, Schedule Uncontrolled)
{
    /// <summary>The share of the time left that may go to finding the modes that miss the least energy.</summary>
    private const double NeedsShare = 0.4;

    /// <summary>The least budget is this share above the least wear found, which leaves the objective some room.</summary>
    private const double WearMargin = 0.01;

    /// <summary>The least budget that meets the needs. It is zero unless backup discharges.</summary>
    public double LeastPpm { get; private init; }

    /// <summary>Where backup discharges: the same with no discharge, and its own shortfalls.</summary>
    public Baseline? WithoutBackup { get; private init; }

    public Guide Guide => new(First.Changes, First.Prices);

    /// <summary>The best finished schedule within the least budget.</summary>
    public Candidate Finished => Archive.BestFinished(LeastPpm);

    /// <summary>The value of uncontrolled charging, counted as a candidate's is.</summary>
    public double UncontrolledValue { get; } = Terms.TrueValue(Problem.ChangesIn(Uncontrolled));

    /// <param name="lot">The instance.</param>
    /// <param name="options">What was asked for.</param>
    /// <param name="settings">How the sweep is run.</param>
    /// <param name="solver">For the convex programs.</param>
    /// <param name="deadline">The sweep's.</param>
    /// <param name="changed">Called when the archive has news.</param>
    public static Baseline Solve(
        Lot lot, SolveOptions options, SweepSettings settings, ProgramSolver solver, Deadline deadline, Action changed)
    {
        Baseline plain = SolveWithoutDischarge(lot, options, settings, solver, deadline, changed);
        if (new Backup(options, settings.Commitments, solver, deadline).Serve(plain.Problem) is not (Problem served, Candidate leastWear))
        {
            return plain;
        }

        double leastPpm = leastWear.Ppm + (WearMargin * (leastWear.Ppm - served.SpentPpm));
        (ObjectiveTerms terms, Archive archive, Finisher finisher) = PartsFor(served, options, settings, solver, changed);
        double[][] changes = served.ChangesIn(leastWear.Schedule);
        Draft first = finisher.Polisher.FitKeepingLeastPowers(changes, leastPpm, solver)
            ?? new Ends(served, terms, solver).Floor(price: 0) with { Changes = changes, Value = terms.RelaxedValue(changes) };
        Baseline backed = new(served, terms, archive, finisher, first, plain.Uncontrolled) { LeastPpm = leastPpm, WithoutBackup = plain };
        finisher.FinishRounded(changes, backed.Guide, leastPpm, solver);
        archive.OfferFinished(changes, []);
        return archive.HasFinished ? backed : throw Ends.Unsolved();
    }

    /// <summary>The same needs under further rows or another objective. Any vehicle may discharge for them.</summary>
    /// <param name="problem">This baseline's, with any further rows.</param>
    /// <param name="terms">The objective.</param>
    /// <param name="known">A finished schedule that keeps those rows. It is the first of the new baseline.</param>
    /// <param name="options">What was asked for.</param>
    /// <param name="solver">For the convex programs.</param>
    public Baseline Restart(Problem problem, ObjectiveTerms terms, Schedule known, SolveOptions options, ProgramSolver solver)
    {
        Archive archive = new(problem, terms, options.DegradationModel, () => { }, solver.Warn);
        Finisher finisher = new(problem, terms, options, archive);
        double[][] changes = problem.ChangesIn(known);
        Candidate given = archive.OfferFinished(changes, []) ?? throw Ends.Unsolved();
        Draft floor = new Ends(problem, terms, solver).Floor(price: 0);
        Draft first = problem.CanDischarge ? floor with { Changes = changes, Value = terms.RelaxedValue(changes) } : floor;
        finisher.FinishRounded(changes, new Guide(floor.Changes, floor.Prices), given.Ppm, solver);
        if (!problem.CanDischarge)
        {
            finisher.Finish(floor.Changes, floor.Prices, given.Ppm, solver);
        }

        return new Baseline(problem, terms, archive, finisher, first, Uncontrolled)
        {
            LeastPpm = given.Ppm,
            WithoutBackup = WithoutBackup ?? this,
        };
    }

    private static (ObjectiveTerms Terms, Archive Archive, Finisher Finisher) PartsFor(
        Problem settled, SolveOptions options, SweepSettings settings, ProgramSolver solver, Action changed)
    {
        ObjectiveTerms terms = IObjective.TermsOf(options.Objective, settled, options.DegradationModel);
        Archive archive = new(settled, terms, options.DegradationModel, changed, solver.Warn)
        {
            Tamper = settings.Tamper,
            Threads = solver.ThreadsFor(settled),
        };
        return (terms, archive, new Finisher(settled, terms, options, archive));
    }

    private static Baseline SolveWithoutDischarge(
        Lot lot, SolveOptions options, SweepSettings settings, ProgramSolver solver, Deadline deadline, Action changed)
    {
        (Schedule uncontrolled, (Problem unsettled, bool allFits)) = WorkerThreads.Both(
            () => CheckedUncontrolled(lot, settings.Commitments),
            () => (
                new Problem(lot, settings.Commitments, solver.Token, options.Objective),
                Domain.Uncontrolled.ServesAll(lot, settings.Commitments?.History)),
            solver.Threads);
        Baseline Start(Problem settled)
        {
            (ObjectiveTerms terms, Archive archive, Finisher finisher) = PartsFor(settled, options, settings, solver, changed);
            Ends ends = new(settled, terms, solver);
            Draft g2v = ends.G2v();
            Draft? tighter = settled.CanDischarge ? ends.RoundingUp(_ => true) : null;
            archive.Prove(Proof.Within(settled.SpentPpm, (tighter ?? g2v).Bound, price: 0));
            return new Baseline(settled, terms, archive, finisher, g2v, uncontrolled);
        }

        Baseline baseline = Start(NeedSettlement.Settle(unsettled, settings.Commitments, solver, allFits));
        baseline.Finisher.Finish(baseline.First.Changes, baseline.First.Prices, 0, solver);
        baseline.OfferUncontrolled();
        if (baseline.Archive.HasFinished || !baseline.Terms.LeavesChoices)
        {
            return baseline.Archive.HasFinished ? baseline : throw Ends.Unsolved();
        }

        ModeProblem modes = baseline.Finisher.ModesFor(0);
        double[][] rounded = Rounding.Attempts(modes, baseline.Guide, new Random(0), solver).Last();
        rounded = Needs.MissLeast(modes, rounded, deadline.Share(NeedsShare), solver.Token);
        if (baseline.Finisher.FinishRounded(rounded, baseline.Guide, 0, solver) is not null)
        {
            return baseline;
        }

        // The least powers leave no way to keep every promise, so the promises are settled again for the modes that miss the least.
        FixedModes[] plans = FixedModes.Keeping(baseline.Problem, rounded, options.DegradationModel);
        baseline = Start(NeedSettlement.Settle(baseline.Problem, settings.Commitments, solver, allFits: false, plans));
        baseline.Finisher.FinishRounded(rounded, baseline.Guide, 0, solver);
        baseline.OfferUncontrolled();
        return baseline.Archive.HasFinished ? baseline : throw Ends.Unsolved();
    }

    /// <summary>If uncontrolled charging keeps every rule and beats what is known, it is the schedule without discharge.</summary>
    public void OfferUncontrolled()
    {
        double[][] changes = Problem.ChangesIn(Uncontrolled);
        if (KeepsCaps(changes) && !(Archive.HasFinished && Finished.Value <= UncontrolledValue + Archive.Rounding))
        {
            Finisher.Offer(changes, Guide);
        }
    }

    /// <summary>The check lets any last period at the least power pass the cap. Bounds count on that only where it must be.</summary>
    public bool KeepsCaps(double[][] changes) =>
        Problem.Visits.Zip(changes).All(pair => pair.Second.Sum() <= pair.First.High[^1] + (pair.First.Initial.NegligibleKwh / 10));

    /// <summary>It never discharges, so the rules on windows do not come into it.</summary>
    public static Schedule CheckedUncontrolled(Lot lot, Commitments? commitments)
    {
        Schedule schedule = Domain.Uncontrolled.For(lot, commitments?.History);
        return ScheduleCheck.Violations(lot.Instance, schedule, DegradationModel.Rainflow) is [var violation, ..]
            ? throw new InvalidOperationException($"The uncontrolled baseline breaks a rule: {violation}")
            : schedule;
    }
}
