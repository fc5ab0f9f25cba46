namespace V2GService.Optimization.Search;

/// <summary>A schedule that has passed the check, least powers perhaps apart, with its figures.</summary>
/// <param name="Schedule">The schedule.</param>
/// <param name="Metrics">Its figures.</param>
/// <param name="Value">The objective, counted from its value with no vehicle in any free period. May be negative.</param>
/// <param name="DischargedKwh">What the free periods give at the plug.</param>
internal sealed record Candidate(Schedule Schedule, Metrics Metrics, double Value, double DischargedKwh)
{
    public bool KeepsLeastPowers { get; init; } = true;

    /// <summary>What a draft's value leaves out, since it counts corners by their chords.</summary>
    public double Excess { get; init; }

    /// <summary>How much its chargers with a least power start more often than usual.</summary>
    public double Flicker { get; init; }

    public double Ppm => Metrics.DegradationPpm;

    public double Score(double dischargePrice) => Value + (dischargePrice * DischargedKwh);

    public bool IsAsGoodAs(Candidate other) =>
        Ppm <= other.Ppm && Value <= other.Value && DischargedKwh <= other.DischargedKwh && Flicker <= other.Flicker;
}

/// <summary>The candidates that are best for some budget and some price on discharge.</summary>
internal sealed class Candidates
{
    /// <summary>A schedule fits a budget that it passes by no more than this share, well within what the check allows.</summary>
    public const double BudgetRounding = 1e-10;

    private readonly List<Candidate> _all = [];

    public IReadOnlyList<Candidate> All => _all;

    /// <summary>What flicker weighs against the score, when the best is chosen.</summary>
    public double FlickerPrice { get; set; }

    /// <summary>Returns whether it was kept.</summary>
    public bool Add(Candidate candidate)
    {
        if (_all.Exists(known => known.IsAsGoodAs(candidate)))
        {
            return false;
        }

        _all.RemoveAll(candidate.IsAsGoodAs);
        _all.Add(candidate);
        return true;
    }

    /// <summary>The least score within a budget, or the least degradation if history has already overspent it.</summary>
    public Candidate Best(double budgetPpm, double price) =>
        _all.Where(known => known.Ppm <= budgetPpm * (1 + BudgetRounding))
            .MinBy(known => known.Score(price) + (FlickerPrice * known.Flicker))
        ?? _all.MinBy(known => known.Ppm)!;

    /// <summary>The least degradation whose score is within a margin of the least known.</summary>
    public Candidate CheapestWithin(double margin, double price)
    {
        double limit = _all.Min(known => known.Score(price)) + margin;
        return _all.Where(known => known.Score(price) <= limit).MinBy(known => known.Ppm)!;
    }

    /// <summary>Once there are twice as many as budgets, drops those that are best for none.</summary>
    public void KeepFor(double[] budgets, Func<double, double> priceFor)
    {
        if (_all.Count > 2 * budgets.Length)
        {
            HashSet<Candidate> used = new(budgets.Select(budget => Best(budget, priceFor(budget))), ReferenceEqualityComparer.Instance);
            _all.RemoveAll(known => !used.Contains(known));
        }
    }
}
