using System.Collections.Immutable;
using V2GService.Optimization.Engines;
using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Polishing;

/// <summary>
/// Solves what is left once each period's mode is fixed: a convex program with the exact degradation, in which ties are broken. Safe for
/// concurrent use.
/// </summary>
internal sealed class Polisher(Problem problem, ObjectiveTerms terms, SolveOptions options, Archive archive)
{
    /// <summary>The share of the span that breaking ties may cost, unless the gap asked for is tiny.</summary>
    private const double AllowanceShare = 2e-4;

    /// <summary>Nor may it cost more than this share of the gap asked for.</summary>
    private const double ShareOfTargetGap = 0.05;

    /// <summary>Until the span is known, it is taken to be this share of the objective's spread.</summary>
    private const double TypicalSpan = 0.05;

    /// <summary>If this share of the discharging periods ends at its least, it is solved again without them.</summary>
    private const double UnwantedShare = 0.3;

    /// <summary>Each costs a whole solve. Fewer would leave more discharges of a few watts.</summary>
    private const int MostResolves = 3;

    /// <summary>Where a budget buys only a few watts, a trickle is no more than this share of full power.</summary>
    private const double FineTrickleShare = 1e-4;

    /// <summary>Long stays often win by their small turns. So many failures to drop those end the tries; a success allows more.</summary>
    private const int ReductionCredit = 4;

    private readonly bool _hasLongStay = LongStays.AreAmong(problem.Visits);
    private int _reductionCredit = ReductionCredit;

    /// <summary>What the objective's differences are measured against.</summary>
    public double Span { get; set; } = TypicalSpan * terms.Spread;

    /// <summary>The most score that breaking ties may cost.</summary>
    public double Allowance => Math.Max(Math.Min(AllowanceShare, ShareOfTargetGap * options.TargetGap) * Span, archive.Rounding / 2);

    /// <summary>The best within a budget that a draft's directions allow, with least powers left out.</summary>
    public Draft? Fit(double[][] draft, double budgetPpm, ProgramSolver solver, double trickleShare = FixedModes.TrickleShare)
    {
        FixedModes Modes(int i) =>
            FixedModes.Of(problem.Visits[i], draft[i], options.DegradationModel, keepsLeastPowers: false, trickleShare);
        return Solve(solver.ForEachVisit(problem, Modes), budgetPpm, solver);
    }

    /// <summary>The same for changes that keep the least powers, as the solution then does.</summary>
    public Draft? FitKeepingLeastPowers(double[][] rounded, double budgetPpm, ProgramSolver solver) =>
        Solve(FixedModes.Keeping(problem, rounded, options.DegradationModel), budgetPpm, solver);

    /// <summary>
    /// Fits a draft without its trickles, unless they are what it wins by. Gap that is to spare is spent on doing without its smallest
    /// turns too.
    /// </summary>
    /// <param name="draft">The changes.</param>
    /// <param name="budgetPpm">The budget.</param>
    /// <param name="solver">For the convex programs.</param>
    /// <param name="fitted">The draft itself, if it comes from <see cref="Fit"/> and so needs no first solve.</param>
    public Draft? Tidy(double[][] draft, double budgetPpm, ProgramSolver solver, Draft? fitted = null)
    {
        // A draft may be over the budget, and then promises more than any schedule within it can keep.
        (double bound, double gap) = (archive.Bound(budgetPpm), options.TargetGap * Span);
        double score = Math.Max(bound, terms.RelaxedValue(draft) + (archive.PriceFor(budgetPpm) * problem.DischargedKwh(draft)));
        double acceptable = Math.Min(bound + gap - Allowance, score + gap);
        bool reduces = options.DegradationModel == DegradationModel.Rainflow && score < acceptable
            && (_reductionCredit > 0 || !_hasLongStay);
        Draft? tidy = (reduces ? FitWithFewerTurns(draft, acceptable, budgetPpm, solver) : null)
            ?? WithoutTrickles(fitted ?? Fit(draft, budgetPpm, solver), budgetPpm, solver);
        if (tidy?.Score <= Math.Max(acceptable, score + (gap / 2)) || !DischargeShares(draft).Any(share => share < FixedModes.TrickleShare))
        {
            return tidy;
        }

        Draft? fine = Fit(draft, budgetPpm, solver, FineTrickleShare);
        return fine is not null && !(tidy?.Score <= fine.Score + (gap / 2)) ? fine : tidy;
    }

    /// <summary>Hands a solution to the archive, with what its limits are worth.</summary>
    public Candidate? Offer(double[][] changes, ImmutableArray<LimitWorth> worths) =>
        archive.OfferFinished(Trickles.WithoutCharges(problem, changes), worths) ?? archive.OfferFinished(changes, worths);

    public bool HasTrickles(double[][] changes) => DischargeShares(changes).Any(share => share < FixedModes.LeastShare);

    private Draft? FitWithFewerTurns(double[][] draft, double acceptable, double budgetPpm, ProgramSolver solver)
    {
        foreach (double[][] reduced in Reversals.Reduced(problem, draft))
        {
            Draft? polished = WithoutTrickles(Fit(reduced, budgetPpm, solver), budgetPpm, solver);
            if (polished?.Score <= acceptable)
            {
                Interlocked.Add(ref _reductionCredit, ReductionCredit);
                return polished;
            }

            // In a long stay, one more discharge will not make up two further gaps.
            bool isFarOff = _hasLongStay && polished?.Score > acceptable + (2 * options.TargetGap * Span);
            Interlocked.Add(ref _reductionCredit, isFarOff ? -2 : -1);
            if (isFarOff)
            {
                break;
            }
        }

        return null;
    }

    private Draft? WithoutTrickles(Draft? polished, double budgetPpm, ProgramSolver solver)
    {
        for (int round = 0; round < MostResolves && polished is not null && HasUnwantedDischarges(polished.Changes); round++)
        {
            Draft? leaner = Fit(polished.Changes, budgetPpm, solver);
            if (!(leaner?.Score <= polished.Score + Allowance))
            {
                break;
            }

            polished = leaner;
        }

        return polished;
    }

    /// <summary>Each discharge, as a share of full power.</summary>
    private IEnumerable<double> DischargeShares(double[][] changes) => problem.Visits
        .Zip(changes, (visit, steps) => steps.Select((step, t) => step < 0 ? -step / visit.MostLoss[t] : 0))
        .SelectMany(shares => shares)
        .Where(share => share > 0);

    private bool HasUnwantedDischarges(double[][] changes)
    {
        double[] shares = [.. DischargeShares(changes)];
        return shares.Count(share => share < (FixedModes.LeastShare + FixedModes.TrickleShare) / 2) > UnwantedShare * shares.Length;
    }

    private Draft? Solve(FixedModes[] plans, double budgetPpm, ProgramSolver solver)
    {
        double leastPpm = plans.Sum(plan => plan.LeastPpm), freePpm = budgetPpm - problem.SpentPpm;
        if (plans.Length == 0 || !Array.TrueForAll(plans, plan => plan.IsFeasible) || (leastPpm > 0 && leastPpm >= freePpm))
        {
            return null;
        }

        EnergyPath[] paths = solver.ForEachVisit(problem, i => plans[i].Path());
        var ties = Ties.For(problem, terms, Array.ConvertAll(plans, plan => plan.Reference), Allowance);
        Goal goal = leastPpm > 0 ? Goal.WithinBudget(freePpm, Span) : Goal.LeastScore;
        FleetProgram program = new(problem, ties.Terms, Array.ConvertAll(paths, path => path.Program), goal, ties.Tolerance)
        {
            // A preference may move every charge far from where the draft has it.
            StartsNear = !Ties.HasPreference(problem),
            DischargePrice = archive.PriceFor(budgetPpm) + ties.DischargePrice,
            Cutoff = ties.Terms.MostValue + (problem.FeedKw.Sum() * problem.Lot.Horizon.Hours * archive.PriceFor(budgetPpm)) + Span,
        };
        FleetSolution solution = solver.Attempt(program);
        FleetProgram withoutTies = program with { Terms = terms, DischargePrice = archive.PriceFor(budgetPpm) };
        return solution.IsFeasible ? Draft.Of(withoutTies, paths, solution) : null;
    }
}
