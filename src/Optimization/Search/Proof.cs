namespace V2GService.Optimization.Search;

/// <summary>
/// Within any budget b up to UpToPpm, every valid schedule has value + Price · discharged ≥ Bound + Slope · (BudgetPpm − b). So it has
/// at any higher price.
/// </summary>
internal readonly record struct Proof(double Price, double Bound, double UpToPpm, double BudgetPpm = 0, double Slope = 0)
{
    /// <summary>A bound for one budget, and so for all smaller ones.</summary>
    public static Proof Within(double budgetPpm, double bound, double price) => new(price, bound, budgetPpm);

    /// <summary>A Lagrangian bound, which holds for every budget.</summary>
    public static Proof Tangent(double budgetPpm, double bound, double slope, double price) =>
        new(price, bound, double.PositiveInfinity, budgetPpm, slope);

    /// <summary>What it proves for a budget; minus infinity if nothing.</summary>
    public double At(double budgetPpm) =>
        budgetPpm <= UpToPpm ? Bound + (Slope > 0 ? Slope * (BudgetPpm - budgetPpm) : 0) : double.NegativeInfinity;

    /// <summary>A weighted mean of two tangents is a tangent too, at the same mean of their prices.</summary>
    public Proof Blend(Proof other, double share)
    {
        double Mean(double own, double others) => own + (share * (others - own));

        return Tangent(0, Mean(At(0), other.At(0)), Mean(Slope, other.Slope), Mean(Price, other.Price));
    }

    /// <summary>By how much a schedule beats it. More than rounding means that the proof is wrong.</summary>
    public double BeatenBy(Candidate candidate) => At(candidate.Ppm / (1 + Candidates.BudgetRounding)) - candidate.Score(Price);
}
