using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>
/// A Lagrangian of the least-score problem. Every valid schedule within the budget has a score of at least Constant + Σ (each
/// visit's prices · its power) + PerDischargedKwh · its discharge + PerPpm · its degradation.
/// </summary>
/// <param name="FleetPerKw">By period, the objective's part of every visit's price.</param>
/// <param name="RowDuals">By shared row.</param>
/// <param name="PerDischargedKwh">The price on discharge.</param>
/// <param name="PerPpm">The budget's multiplier.</param>
/// <param name="Constant">The rest.</param>
internal sealed record Prices(double[] FleetPerKw, double[] RowDuals, double PerDischargedKwh, double PerPpm, double Constant)
{
    /// <summary>By piece of the objective's maxima, in their order.</summary>
    public double[] PieceDuals { get; init; } = [];

    /// <summary>From multipliers that are scaled so that the objective's own is 1.</summary>
    public static Prices From(FleetProgram program, double[] squareSlopes, double[] pieceDuals, double[] rowDuals, double perPpm)
    {
        (double[] perKw, double constant) = program.Terms.Minorant(squareSlopes, pieceDuals);
        constant -= program.Goal.MinimisesScore && perPpm > 0 ? perPpm * program.Goal.Limit : 0;
        foreach ((int j, SharedRow row) in program.Problem.Shared.Rows.Index())
        {
            constant -= rowDuals[j] * (row.Kw + program.LoosenedKw);
        }

        return new Prices(perKw, rowDuals, program.DischargePrice, perPpm, constant) { PieceDuals = pieceDuals };
    }

    /// <summary>A weighted mean of two Lagrangians is one too.</summary>
    public Prices Blend(Prices other, double share)
    {
        double Mean(double own, double others) => own + (share * (others - own));
        double[] Means(double[] own, double[] others) => [.. own.Zip(others, Mean)];
        return new Prices(
            Means(FleetPerKw, other.FleetPerKw),
            Means(RowDuals, other.RowDuals),
            Mean(PerDischargedKwh, other.PerDischargedKwh),
            Mean(PerPpm, other.PerPpm),
            Mean(Constant, other.Constant))
        {
            PieceDuals = Means(PieceDuals, other.PieceDuals),
        };
    }

    /// <summary>What a kW costs in each of a visit's periods.</summary>
    public double[] PerKw(Problem problem, Visit visit)
    {
        double[] perKw = FleetPerKw[visit.First..(visit.First + visit.Periods)];
        problem.Shared.AddPrices(visit, RowDuals, perKw);
        return perKw;
    }
}
