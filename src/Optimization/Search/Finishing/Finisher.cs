using System.Collections.Concurrent;
using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Finishing;

/// <summary>
/// Turns a method's draft into a schedule for real chargers. It fixes which periods charge, discharge and rest, with no trickles and
/// with the least powers kept, and solves what is left with exact degradation and with ties broken. Safe for concurrent use.
/// </summary>
internal sealed class Finisher(Problem problem, ObjectiveTerms terms, SolveOptions options, Archive archive)
{
    /// <summary>The share of the span that breaking ties may cost, unless the gap asked for is tiny.</summary>
    private const double AllowanceShare = 2e-4;

    /// <summary>Nor may it cost more than this share of the gap asked for.</summary>
    private const double ShareOfTargetGap = 0.05;

    /// <summary>Until the span is known, it is taken to be this share of the objective's sway.</summary>
    private const double TypicalSpan = 0.05;

    /// <summary>Roundings are tried until their solves add up to this many vehicle periods, within the two limits below.</summary>
    private const double RoundingEffort = 12_000;
    private const int FewestAttempts = 2;
    private const int MostAttempts = 60;

    /// <summary>Until one rounding is valid, there are at least this many.</summary>
    private const int AttemptsForValidity = 6;

    /// <summary>
    /// If this share of the discharging periods ends at its least, they were never wanted, and it is solved without them.
    /// </summary>
    private const double UnwantedShare = 0.3;
    private const int MostResolves = 3;

    /// <summary>Once each style has been tried, runs are pushed earlier or later at random, to try other places for them.</summary>
    private const double LaterTilt = 0.5;

    private static readonly RoundingStyle[] Styles =
    [
        new(Comfort: 1.4, StartCost: 4, ReservesAll: false),
        new(Comfort: 1.15, StartCost: 3, ReservesAll: true),
        new(Comfort: 1, StartCost: 3, ReservesAll: false),
        new(Comfort: 1.8, StartCost: 6, ReservesAll: true),
        new(Comfort: 1, StartCost: 1, ReservesAll: true),
    ];

    /// <summary>By budget, the draft that needs no more finishing.</summary>
    private readonly ConcurrentDictionary<double, Candidate> _done = [];

    /// <summary>What the objective's differences are measured against.</summary>
    public double Span { get; set; } = TypicalSpan * terms.Sway;

    /// <summary>The most score that breaking ties may cost.</summary>
    public double Allowance => Math.Max(Math.Min(AllowanceShare, ShareOfTargetGap * options.TargetGap) * Span, archive.Rounding / 2);

    /// <summary>If no rounding kept every promise: the one that came nearest.</summary>
    public FlowPlan[]? NearestMiss { get; private set; }

    /// <summary>Finishes the best draft for a budget, unless that has been done.</summary>
    public void FinishBest(double budgetPpm, ProgramSolver solver)
    {
        Candidate draft = archive.Best(budgetPpm);
        if (!ReferenceEquals(_done.GetValueOrDefault(budgetPpm), draft) && draft.DischargedKwh > 0)
        {
            Finish(problem.ChangesIn(draft.Schedule), budgetPpm, solver);
        }
    }

    /// <summary>Returns the best schedule that it made of some changes; null if none was valid.</summary>
    public Candidate? Finish(double[][] draft, double budgetPpm, ProgramSolver solver)
    {
        double price = archive.PriceFor(budgetPpm);

        // A draft may be over the budget, and then promises more than any schedule within it can keep.
        double bound = archive.Bound(budgetPpm);
        double score = Math.Max(bound, terms.Value(problem.FleetKw(draft)) + (price * problem.DischargedKwh(draft)));
        Draft? polished = PolishCalmly(draft, score, budgetPpm, solver) ?? Polish(draft, budgetPpm, solver);
        Candidate? best = problem.HasLeastPowers ? null : Offer(polished);
        double unspentPpm = 0;
        if (problem.HasLeastPowers && polished is not null)
        {
            // The rounding starts from the polished draft, whose ties are broken.
            (draft, unspentPpm) = (polished.Changes, budgetPpm - archive.Offer(polished.Changes)?.Ppm ?? 0);
        }

        double gap = options.TargetGap * Span;
        double goodEnough = Math.Max(score + Math.Max(2 * Allowance, gap / 2), bound + gap - Allowance);
        int attempts = problem.HasLeastPowers ? (int)Math.Clamp(RoundingEffort / problem.VehiclePeriods, FewestAttempts, MostAttempts) : 1;
        bool IsWorth(int attempt) =>
            best is null ? attempt < Math.Max(attempts, AttemptsForValidity) : attempt < attempts && best.Score(price) > goodEnough;

        for (int attempt = 0; IsWorth(attempt); attempt++)
        {
            RoundingStyle style = Styles[attempt % Styles.Length] with { Tilt = attempt < Styles.Length ? 0 : LaterTilt };
            FleetRounding rounding = new(problem, draft, options.DegradationModel, style, new Random(attempt));
            Candidate? found = Finish(rounding.Plans(Math.Max(0, unspentPpm)), budgetPpm, solver, polished);
            best = found is null || best?.Score(price) <= found.Score(price) ? best : found;
        }

        best ??= HasTrickles(draft) ? null : archive.OfferFinished(draft, []);
        _done[budgetPpm] = archive.Best(budgetPpm);
        return best;
    }

    /// <summary>
    /// The best schedule with these directions, if there is one. Its limits' worths are those of the draft that was rounded, if that is
    /// given: once it is fixed who is on, the prices no longer show what another vehicle could do with more room.
    /// </summary>
    public Candidate? Finish(FlowPlan[] plans, double budgetPpm, ProgramSolver solver, Draft? unrounded = null)
    {
        Candidate? candidate = Offer(Solve(plans, budgetPpm, solver), unrounded);
        if (candidate is null && Array.TrueForAll(plans, plan => plan.LeastPpm == 0) && !(MissingKwh(NearestMiss) <= MissingKwh(plans)))
        {
            NearestMiss = plans;
        }

        return candidate;
    }

    /// <summary>The best within a budget that a draft's directions allow. It is offered to nobody.</summary>
    public Draft? Fit(double[][] draft, double budgetPpm, ProgramSolver solver) => Solve(PlansOf(draft), budgetPpm, solver);

    /// <summary>Offers changes as a finished schedule if nothing speaks against that, and else as a draft.</summary>
    public Candidate? OfferAsItIs(double[][] changes) => problem.HasLeastPowers || HasTrickles(changes)
        ? archive.Offer(changes)
        : archive.OfferFinished(changes, []);

    /// <summary>Solves again with a draft's own directions, less its trickles. Least powers are left out.</summary>
    private Draft? Polish(double[][] draft, double budgetPpm, ProgramSolver solver)
    {
        Draft? polished = Fit(draft, budgetPpm, solver);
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

    /// <summary>A noisy load makes an optimum turn for a few watts. Gap that is to spare is spent on doing without those turns.</summary>
    private Draft? PolishCalmly(double[][] draft, double score, double budgetPpm, ProgramSolver solver)
    {
        double gap = options.TargetGap * Span;
        double acceptable = Math.Min(archive.Bound(budgetPpm) + gap - Allowance, score + gap);
        if (options.DegradationModel != DegradationModel.Rainflow || score >= acceptable)
        {
            return null;
        }

        return Reversals.Calmed(problem, draft)
            .Select(calm => Polish(calm, budgetPpm, solver))
            .FirstOrDefault(polished => polished?.Score <= acceptable);
    }

    private double? MissingKwh(FlowPlan[]? plans) =>
        plans?.Zip(problem.Visits, (plan, visit) => Math.Max(0, visit.Low[^1] - plan.Reference.Sum())).Sum();

    private FlowPlan[] PlansOf(double[][] draft) => [.. problem.Visits.Zip(draft, (visit, changes) =>
    {
        FlowPlan plan = new(visit, changes, options.DegradationModel, keepsLeastPowers: false);
        return plan.IsFeasible ? plan : new FlowPlan(visit, changes, options.DegradationModel, false, restsAfterDischarge: false);
    })];

    /// <summary>Each discharge, as a share of full power.</summary>
    private IEnumerable<double> DischargeShares(double[][] changes) => problem.Visits
        .Zip(changes, (visit, steps) => steps.Select((step, t) => step < 0 ? -step / visit.MostLoss[t] : 0))
        .SelectMany(shares => shares)
        .Where(share => share > 0);

    private bool HasTrickles(double[][] changes) => DischargeShares(changes).Any(share => share < FlowPlan.LeastShare);

    private bool HasUnwantedDischarges(double[][] changes)
    {
        double[] shares = [.. DischargeShares(changes)];
        return shares.Count(share => share < (FlowPlan.LeastShare + FlowPlan.TrickleShare) / 2) > UnwantedShare * shares.Length;
    }

    private Draft? Solve(FlowPlan[] plans, double budgetPpm, ProgramSolver solver)
    {
        double leastPpm = plans.Sum(plan => plan.LeastPpm), freePpm = budgetPpm - problem.SpentPpm;
        if (plans.Length == 0 || !Array.TrueForAll(plans, plan => plan.IsFeasible) || (leastPpm > 0 && leastPpm >= freePpm))
        {
            return null;
        }

        EnergyPath[] paths = Array.ConvertAll(plans, plan => plan.Path());
        var ties = Ties.For(problem, terms, Array.ConvertAll(plans, plan => plan.Reference), Allowance);
        Goal goal = leastPpm > 0 ? Goal.WithinBudget(freePpm, Span) : Goal.LeastScore;
        FleetProgram program = new(problem, ties.Terms, Array.ConvertAll(paths, path => path.Program), goal, ties.Tolerance)
        {
            DischargePrice = archive.PriceFor(budgetPpm) + ties.DischargePrice,
            Cutoff = ties.Terms.MostValue + (problem.FeedKw.Sum() * problem.Lot.Horizon.Hours * archive.PriceFor(budgetPpm)) + Span,
        };
        FleetSolution solution = solver.Attempt(program);
        FleetProgram withoutTies = program with { Terms = terms, DischargePrice = archive.PriceFor(budgetPpm) };
        return solution.IsFeasible ? Draft.Of(withoutTies, paths, solution) : null;
    }

    private Candidate? Offer(Draft? solved, Draft? priced = null)
    {
        if (solved is null)
        {
            return null;
        }

        priced ??= solved;
        var worths = LimitWorths.Of(problem, priced.Changes, priced.Solution.Prices);
        double[][] tidy = Trickles.WithoutCharges(problem, solved.Changes);
        return archive.OfferFinished(tidy, worths) ?? archive.OfferFinished(solved.Changes, worths);
    }
}
