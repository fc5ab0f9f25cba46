using System.Collections.Immutable;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search.Switching;

namespace V2GService.Optimization.Search;

/// <summary>
/// The best checked schedules and the proven bounds, for any budget. A schedule serves every budget that it fits, and a bound every
/// budget that it holds for. Each bound is held against each schedule, and one that a schedule beats is dropped with a warning.
/// Safe for concurrent use.
/// </summary>
/// <remarks>
/// Methods search among drafts, which leave out least powers and may trickle. Only finished schedules are reported.
/// </remarks>
internal sealed class Archive(Problem problem, ObjectiveTerms terms, DegradationModel model, Action changed, Action<Notice> warn)
{
    /// <summary>Solves, loosened rows and sums differ from exact figures by up to about this many of the finest tolerance.</summary>
    private const double FewestRoundingTolerances = 30;

    /// <summary>In a small fleet, the few watts by which the check lets a limit be passed are worth more: up to this many.</summary>
    private const double MostRoundingTolerances = 300;

    private static readonly Notice Refuted = new(
        "boundDropped",
        "A checked schedule beat a lower bound, so that bound was wrong and has been dropped. The schedules are valid, and the gaps rest "
        + "on the bounds that are left. Please report this instance.");

    private readonly Lock _lock = new();
    private readonly Candidates _drafts = new();
    private readonly Candidates _finished = new();
    private readonly List<Proof> _proofs = [];
    private readonly SortedList<double, double> _prices = [];
    private readonly double _leastValue = terms.LeastValue;
    private double[]? _budgets;

    /// <summary>Scores that differ by no more than this are the same.</summary>
    public double Rounding { get; } = terms.FinestTolerance * Math.Clamp(
        2 * ScheduleCheck.Tolerance / (ObjectiveTerms.Precision * Math.Max(problem.DrawKw.Max(), problem.FeedKw.Max())),
        FewestRoundingTolerances,
        MostRoundingTolerances);

    /// <summary>The price on discharge with no budget, and for every budget that has none of its own.</summary>
    public double BasePrice { get; set; }

    /// <summary>What flicker weighs against the score, when the best finished schedule is chosen.</summary>
    public double FlickerPrice { get => _finished.FlickerPrice; set => _finished.FlickerPrice = value; }

    /// <summary>With more than one, a schedule's figures are worked out while it is checked.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Every proof passes through this. Tests put a fault here.</summary>
    public Func<Proof, Proof>? Tamper { get; init; }

    /// <summary>Checks a draft, and keeps it if nothing known beats it. Returns null if it breaks a rule.</summary>
    public Candidate? Offer(IReadOnlyList<double[]> changesKwh) => Offer(changesKwh, [], isFinished: false);

    /// <summary>The same for a schedule that may be reported, and so must keep the least powers too.</summary>
    public Candidate? OfferFinished(IReadOnlyList<double[]> changesKwh, ImmutableArray<LimitWorth> worths) =>
        Offer(changesKwh, worths, isFinished: true);

    public void Prove(Proof proof)
    {
        proof = Tamper?.Invoke(proof) ?? proof;
        if (!double.IsFinite(proof.Bound) || !double.IsFinite(proof.Slope))
        {
            return;
        }

        bool refuted;
        lock (_lock)
        {
            refuted = _drafts.All.Concat(_finished.All).Any(candidate => Refutes(candidate, proof));
            if (!refuted)
            {
                _proofs.RemoveAll(known => known with { Bound = proof.Bound } == proof && known.Bound <= proof.Bound);
                _proofs.Add(proof);
            }
        }

        Tell(refuted);
    }

    /// <summary>From now on, only the best schedules for these budgets are kept.</summary>
    public void KeepFor(double[] budgets)
    {
        lock (_lock)
        {
            _budgets = budgets;
            DropUnused();
        }
    }

    public void SetPrice(double budgetPpm, double price)
    {
        lock (_lock)
        {
            _prices[budgetPpm] = price;
        }
    }

    /// <summary>A budget that has no price of its own takes that of the next smaller one that has.</summary>
    public double PriceFor(double budgetPpm)
    {
        lock (_lock)
        {
            return _prices.LastOrDefault(entry => entry.Key <= budgetPpm, new(0, BasePrice)).Value;
        }
    }

    /// <summary>The best draft for a budget. Finished schedules are drafts too.</summary>
    public Candidate Best(double budgetPpm) => Locked(() => _drafts.Best(budgetPpm, PriceFor(budgetPpm)));

    public double BestScore(double budgetPpm) => Locked(() => Best(budgetPpm).Score(PriceFor(budgetPpm)));

    public bool HasFinished => Locked(() => _finished.All.Count > 0);

    public Candidate BestFinished(double budgetPpm) => Locked(() => _finished.Best(budgetPpm, PriceFor(budgetPpm)));

    /// <summary>The least degradation whose score is within a margin of the least known.</summary>
    public Candidate CheapestWithin(double margin) => Locked(() => _drafts.CheapestWithin(margin, BasePrice));

    public Candidate CheapestFinishedWithin(double margin) => Locked(() => _finished.CheapestWithin(margin, BasePrice));

    /// <summary>What is proven of the score within a budget, at a price or else at the budget's own.</summary>
    public double Bound(double budgetPpm, double? price = null) => Locked(() =>
    {
        price ??= PriceFor(budgetPpm);
        return _proofs.Where(proof => proof.Price <= price).Select(proof => proof.At(budgetPpm)).Append(_leastValue).Max();
    });

    private Candidate? Offer(IReadOnlyList<double[]> changesKwh, ImmutableArray<LimitWorth> worths, bool isFinished)
    {
        Schedule schedule = problem.ToSchedule(changesKwh) with { LimitWorths = worths };
        (ImmutableArray<Violation> violations, Metrics metrics) = WorkerThreads.Both(
            () => ScheduleCheck.Violations(problem.Lot.Instance, schedule, model),
            () => ScheduleMetrics.Of(problem.Lot, schedule, model),
            Threads);
        if (violations.Any(violation => isFinished || violation.Rule != ScheduleCheck.LeastPowerRule) || !problem.KeepsGrants(changesKwh))
        {
            return null;
        }

        double excess = isFinished || terms.Corners.Count == 0 ? 0 : terms.Excess(problem.FleetKw(changesKwh));
        Candidate candidate = new(schedule, metrics, terms.TrueValue(changesKwh) - excess, problem.DischargedKwh(changesKwh))
        {
            Excess = excess,
            KeepsLeastPowers = violations.IsEmpty,
            Flicker = isFinished ? ModeProblem.Flicker(problem, changesKwh) : 0,
        };
        bool kept, refuted;
        lock (_lock)
        {
            kept = _drafts.Add(candidate) | (isFinished && _finished.Add(candidate));
            refuted = _proofs.RemoveAll(proof => Refutes(candidate, proof)) > 0;
            DropUnused();
        }

        if (kept || refuted)
        {
            Tell(refuted);
        }

        return candidate;
    }

    /// <summary>Bounds may rest on the least powers, so a draft that undercuts one shows nothing.</summary>
    private bool Refutes(Candidate candidate, Proof proof) =>
        candidate.KeepsLeastPowers && proof.BeatenBy(candidate) - candidate.Excess > Rounding;

    private void Tell(bool refuted)
    {
        if (refuted)
        {
            warn(Refuted);
        }

        changed();
    }

    private void DropUnused()
    {
        if (_budgets is not null)
        {
            _drafts.KeepFor([0, .. _budgets], PriceFor);
            _finished.KeepFor([0, .. _budgets], PriceFor);
        }
    }

    private T Locked<T>(Func<T> read)
    {
        lock (_lock)
        {
            return read();
        }
    }
}
