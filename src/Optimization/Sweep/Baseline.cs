using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Finishing;

namespace V2GService.Optimization.Sweep;

/// <summary>All that a sweep has once the promises are settled and the schedule without discharge is finished.</summary>
internal sealed record Baseline(Problem Problem, ObjectiveTerms Terms, Archive Archive, Finisher Finisher, Draft G2v, Schedule Uncontrolled)
{
    /// <summary>The finished schedule without discharge.</summary>
    public Candidate Finished => Archive.BestFinished(0);

    public static Baseline Solve(Lot lot, SolveOptions options, SweepSettings settings, ProgramSolver solver, Action changed)
    {
        Schedule uncontrolled = CheckedUncontrolled(lot, settings.Commitments);
        Problem unsettled = new(lot, settings.Commitments, solver.Token);
        bool allFits = Domain.Uncontrolled.ServesAll(lot, settings.Commitments?.History);
        Problem problem = PromiseSettlement.Settle(unsettled, settings.Commitments, solver, allFits);

        Baseline Start(Problem settled)
        {
            ObjectiveTerms terms = IObjective.TermsOf(options.Objective, settled);
            Archive archive = new(settled, terms, options.DegradationModel, changed, solver.Warn) { Tamper = settings.Tamper };
            Draft g2v = new Ends(settled, terms, solver).G2v();
            archive.Prove(Proof.Within(settled.SpentPpm, g2v.Bound, price: 0));
            return new Baseline(settled, terms, archive, new Finisher(settled, terms, options, archive), g2v, uncontrolled);
        }

        Baseline baseline = Start(problem);
        if (baseline.TryToFinish(options.DegradationModel, solver))
        {
            return baseline;
        }

        // No way was found to keep every promise with the least powers, so the promises are settled again for the nearest miss.
        FlowPlan[] nearest = baseline.Finisher.NearestMiss ?? throw Ends.Unsolved();
        baseline = Start(PromiseSettlement.Settle(problem, settings.Commitments, solver, allFits: false, nearest));
        FlowPlan[] plans = [.. baseline.Problem.Visits
            .Zip(nearest, (visit, plan) => new FlowPlan(visit, plan.Reference, options.DegradationModel, keepsLeastPowers: true))];
        return baseline.Finisher.Finish(plans, 0, solver) is not null ? baseline : throw Ends.Unsolved();
    }

    private bool TryToFinish(DegradationModel model, ProgramSolver solver) =>
        Finisher.Finish(G2v.Changes, 0, solver) is not null
        || (ExactRounding.Plans(Problem, model, solver.Token) is { } plans && Finisher.Finish(plans, 0, solver) is not null);

    /// <summary>It never discharges, so the rules on windows do not come into it.</summary>
    private static Schedule CheckedUncontrolled(Lot lot, Commitments? commitments)
    {
        Schedule schedule = Domain.Uncontrolled.For(lot, commitments?.History);
        return ScheduleCheck.Violations(lot.Instance, schedule, DegradationModel.Rainflow) is [var violation, ..]
            ? throw new InvalidOperationException($"The uncontrolled baseline breaks a rule: {violation}")
            : schedule;
    }
}
