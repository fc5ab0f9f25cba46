using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>All that pricing needs of a master's duals. Any such set proves a bound, and so does a weighted mean of two.</summary>
internal sealed record Multipliers(Prices Prices, OwnMultipliers[] Own)
{
    public static Multipliers Of(EnergyChain[] chains, FleetSolution solution) =>
        new(solution.Prices, [.. chains.Zip(solution.Vehicles, OwnMultipliers.Of)]);

    public Multipliers Blend(Multipliers other, double share) =>
        new(Prices.Blend(other.Prices, share), [.. Own.Zip(other.Own, (own, others) => own.Blend(others, share))]);
}

/// <summary>One vehicle's: by edge those of its band, by period those of its step limits, and that of its cap.</summary>
internal sealed record OwnMultipliers(double[] High, double[] Low, double[] StepLimits, double Cap)
{
    public static OwnMultipliers Of(EnergyChain chain, VehicleSolution solution)
    {
        double[] DualsOf(int?[] rows) => Array.ConvertAll(rows, row => row is { } index ? solution.RowDuals[index] : 0);
        return new OwnMultipliers(DualsOf(chain.HighRows), DualsOf(chain.LowRows), DualsOf(chain.LimitRows), solution.CapDual);
    }

    public OwnMultipliers Blend(OwnMultipliers other, double share)
    {
        double Mean(double own, double others) => own + (share * (others - own));
        double[] Means(double[] own, double[] others) => [.. own.Zip(others, Mean)];
        return new(Means(High, other.High), Means(Low, other.Low), Means(StepLimits, other.StepLimits), Mean(Cap, other.Cap));
    }
}
