using System.Collections.Concurrent;
using System.Collections.Immutable;
using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search.Polishing;
using V2GService.Optimization.Search.Switching;

namespace V2GService.Optimization.Search;

/// <summary>
/// Turns a method's draft into a schedule for real chargers. It fixes each period's mode, by rounding where there are least powers,
/// and has the rest polished. Safe for concurrent use.
/// </summary>
internal sealed class Finisher(Problem problem, ObjectiveTerms terms, SolveOptions options, Archive archive)
{
    /// <summary>By budget, the draft that needs no more finishing.</summary>
    private readonly ConcurrentDictionary<double, Candidate> _done = [];

    /// <summary>By budget, the last convex solution that was rounded.</summary>
    private readonly ConcurrentDictionary<double, Guide> _guides = [];

    public Polisher Polisher { get; } = new(problem, terms, options, archive);

    /// <summary>What the gaps that least powers leave are measured against, once that is known.</summary>
    public double? Scale { get; set; }

    public ModeProblem ModesFor(double budgetPpm)
    {
        double scale = Math.Max(Scale ?? Polisher.Span, archive.Rounding);
        return new(problem, terms, options.DegradationModel, budgetPpm, archive.PriceFor(budgetPpm), scale);
    }

    /// <summary>The convex solution of the nearest budget that has one.</summary>
    public Guide GuideFor(double budgetPpm) => _guides.MinBy(entry => Math.Abs(entry.Key - budgetPpm)).Value;

    /// <summary>Finishes the best draft for a budget, unless that has been done.</summary>
    public void FinishBest(double budgetPpm, ProgramSolver solver)
    {
        Candidate draft = archive.Best(budgetPpm);
        if (!ReferenceEquals(_done.GetValueOrDefault(budgetPpm), draft) && draft.DischargedKwh > 0)
        {
            Finish(problem.ChangesIn(draft.Schedule), prices: null, budgetPpm, solver);
        }
    }

    /// <summary>Returns the schedule that it made of a draft; null if none was valid.</summary>
    /// <param name="draft">The changes.</param>
    /// <param name="prices">The draft's own, if it has any.</param>
    /// <param name="budgetPpm">The budget.</param>
    /// <param name="solver">For the convex programs.</param>
    /// <param name="fitted">See <see cref="Polisher.Tidy"/>.</param>
    public Candidate? Finish(double[][] draft, Prices? prices, double budgetPpm, ProgramSolver solver, Draft? fitted = null)
    {
        Candidate? finished = terms.LeavesChoices ? Round(draft, prices, budgetPpm, solver)
            : Polisher.Tidy(draft, budgetPpm, solver, fitted) is { } tidy ? Offer(tidy.Changes, new Guide(tidy.Changes, tidy.Prices))
            : null;
        finished ??= Polisher.HasTrickles(draft) ? null : archive.OfferFinished(draft, []);
        _done[budgetPpm] = archive.Best(budgetPpm);
        return finished;
    }

    /// <summary>
    /// Polishes changes that keep the least powers, and offers the result. Where the modes leave the convex solve no room to move, the
    /// changes stand as they are.
    /// </summary>
    public Candidate? FinishRounded(double[][] rounded, Guide guide, double budgetPpm, ProgramSolver solver)
    {
        _guides.TryAdd(budgetPpm, guide);
        return Offer(Polisher.FitKeepingLeastPowers(rounded, budgetPpm, solver)?.Changes ?? rounded, guide);
    }

    /// <summary>
    /// Offers a schedule with the limits' worths of a convex solution. Once it is fixed who is on, the prices no longer show what
    /// another vehicle could do with more room.
    /// </summary>
    public Candidate? Offer(double[][] changes, Guide guide)
    {
        ImmutableArray<LimitWorth> worths = LimitWorths.Of(problem, guide.Changes, guide.Prices);
        return Polisher.Offer(changes, worths);
    }

    /// <summary>Offers changes as a finished schedule if nothing speaks against that, and else as a draft.</summary>
    public Candidate? OfferAsItIs(double[][] changes) => terms.LeavesChoices || Polisher.HasTrickles(changes)
        ? archive.Offer(changes)
        : archive.OfferFinished(changes, LimitWorths.WithoutPrices(problem));

    /// <summary>Chooses modes near a draft, and polishes them. Null if no rounding gives a valid schedule.</summary>
    public Candidate? Round(double[][] draft, Prices? prices, double budgetPpm, ProgramSolver solver)
    {
        // A rounding keeps near its guide, so ties that matter are broken first.
        Draft? fitted = prices is null || Ties.HasPreference(problem) ? Polisher.Fit(draft, budgetPpm, solver) : null;
        if ((fitted?.Solution.Prices ?? prices) is not { } known)
        {
            return null;
        }

        Guide guide = _guides[budgetPpm] = new Guide(fitted?.Changes ?? draft, known);
        archive.Offer(guide.Changes);
        return Rounding.Attempts(ModesFor(budgetPpm), guide, new Random(0), solver)
            .Select((rounded, attempt) => FitNearPlan(rounded, attempt == 0, budgetPpm, solver))
            .Select(polished => polished is null ? null : Offer(polished.Changes, guide))
            .FirstOrDefault(candidate => candidate is not null);
    }

    /// <summary>In a re-plan, vehicles keep the modes of the plan being followed, if that is as good as the rounding.</summary>
    private Draft? FitNearPlan(double[][] rounded, bool triesPlan, double budgetPpm, ProgramSolver solver)
    {
        Draft? fresh = Polisher.FitKeepingLeastPowers(rounded, budgetPpm, solver);
        if (!triesPlan || !Ties.FollowsPlan(problem))
        {
            return fresh;
        }

        double[][] planned =
            [.. problem.Visits.Zip(rounded, (visit, own) => visit.Initial.PlannedKw?.Select(visit.ChangeKwh).ToArray() ?? own)];
        FixedModes[] modes = FixedModes.Keeping(problem, planned, options.DegradationModel);
        planned = [.. planned.Select((changes, i) => modes[i].IsFeasible ? changes : rounded[i])];
        Draft? kept = Polisher.FitKeepingLeastPowers(planned, budgetPpm, solver);
        return kept is not null && !(fresh?.Score < kept.Score - Polisher.Allowance) ? kept : fresh;
    }
}
