using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>The scalar results of a pass.</summary>
internal struct Sums
{
    /// <summary>Σ slack · dual.</summary>
    public double Complementarity;

    /// <summary>The Lagrangian less the objective, plus the least that the dual residuals can add within the variables' ranges.</summary>
    public double BoundShift;

    /// <summary>The part of the gap that is owed to dual residuals.</summary>
    public double DualError;

    /// <summary>The worst violation of a row, as a multiple of what is tolerated.</summary>
    public double Violation;

    /// <summary>The fleet's degradation by the hinges, and the sum of the vehicles' own costs.</summary>
    public double Ppm, OwnCost;

    /// <summary>The largest share of a slack, and of a dual, that a full step uses up.</summary>
    public double PrimalUse, DualUse;

    /// <summary>Σ dual·Δslack, Σ slack·Δdual and Σ Δslack·Δdual: they give the complementarity after any step.</summary>
    public double PrimalTerm, DualTerm, CrossTerm;

    /// <summary>The Lagrangian is convex, so its tangent plane, minimised over a variable's range, bounds it from below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ChargeResidual(double residual, double value, double least, double most)
    {
        double error = residual * (value - (residual > 0 ? least : most));
        BoundShift -= error;
        DualError += Math.Abs(error);
    }

    /// <summary>A step along this direction, shortened so that it goes at most a share of the way to any boundary.</summary>
    public readonly StepLength Limit(StepLength step, double share) =>
        new(Math.Min(step.Primal, share / PrimalUse), Math.Min(step.Dual, share / DualUse));

    /// <summary>By how much a step along this direction changes Σ slack · dual.</summary>
    public readonly double ComplementarityChange(StepLength step) =>
        (step.Primal * PrimalTerm) + (step.Dual * DualTerm) + (step.Primal * step.Dual * CrossTerm);

    public void Add(in Sums other)
    {
        Complementarity += other.Complementarity;
        BoundShift += other.BoundShift;
        DualError += other.DualError;
        Ppm += other.Ppm;
        OwnCost += other.OwnCost;
        PrimalTerm += other.PrimalTerm;
        DualTerm += other.DualTerm;
        CrossTerm += other.CrossTerm;
        Violation = Math.Max(Violation, other.Violation);
        PrimalUse = Math.Max(PrimalUse, other.PrimalUse);
        DualUse = Math.Max(DualUse, other.DualUse);
    }
}
