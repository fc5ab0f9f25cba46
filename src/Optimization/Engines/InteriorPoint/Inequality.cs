using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>What a Newton step aims at: slack·dual = Centre − SecondOrder·Δslack·Δdual, with the last direction's Δ.</summary>
internal readonly record struct Target(double Centre, double SecondOrder)
{
    /// <summary>Mehrotra's predictor: straight for the optimum.</summary>
    public static Target Affine => default;

    /// <summary>Mehrotra's rule: the more the predictor could lower the complementarity, the lower the corrector aims.</summary>
    /// <param name="complementarity">Σ slack · dual now.</param>
    /// <param name="predicted">The same after the predictor's longest step.</param>
    /// <param name="tolerance">The program's.</param>
    /// <param name="inequalities">How many share the complementarity.</param>
    /// <param name="reach">That step.</param>
    public static Target Centring(double complementarity, double predicted, double tolerance, double inequalities, StepLength reach)
    {
        double centring = Math.Pow(Math.Clamp(predicted / complementarity, 0, 1), Settings.CentringPower);
        double centre = Math.Max(centring * complementarity, Settings.LeastAim * tolerance) / inequalities;

        // A predictor that was blocked early says little about second order, so its correction is damped.
        return new Target(centre, Math.Sqrt(Math.Min(reach.Primal, reach.Dual)));
    }
}

/// <summary>The share of the last direction that is taken.</summary>
internal readonly record struct StepLength(double Primal, double Dual);

/// <summary>The state of one row "value ≤ limit", written value + slack = limit, with slack and dual positive.</summary>
internal struct Inequality(double slack, double dual)
{
    public double Slack = slack, Dual = dual;

    /// <summary>value + slack − limit. The method starts infeasible and drives this to zero.</summary>
    public double Residual;

    /// <summary>dual / slack: the row's weight in the Newton matrix.</summary>
    public double Weight;

    /// <summary>The change of the dual if the row's value stays as it is.</summary>
    public double Pull;

    private double _slackStep, _dualStep;

    /// <summary>Takes the step, and measures the row at the new point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(StepLength step, double excess, ref Sums sums)
    {
        Slack += step.Primal * _slackStep;
        Dual += step.Dual * _dualStep;
        Measure(excess, ref sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double DualAfter(StepLength step) => Dual + (step.Dual * _dualStep);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Aim(Target target) =>
        Pull = ((target.Centre - (target.SecondOrder * _slackStep * _dualStep)) / Slack) - Dual + (Weight * Residual);

    /// <summary>Completes the direction from the change of the row's value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FollowValue(double change, ref Sums sums) => Record(-Residual - change, Pull + (Weight * change), ref sums);

    /// <summary>Completes the direction from the change of the dual: the accurate way round for a row that binds.</summary>
    public void FollowDual(double change, ref Sums sums) => Record(-Residual - ((change - Pull) / Weight), change, ref sums);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Measure(double excess, ref Sums sums)
    {
        Residual = excess + Slack;
        Weight = Dual / Slack;
        sums.Complementarity += Slack * Dual;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Record(double slackStep, double dualStep, ref Sums sums)
    {
        (_slackStep, _dualStep) = (slackStep, dualStep);
        if (-slackStep > sums.PrimalUse * Slack)
        {
            sums.PrimalUse = -slackStep / Slack;
        }

        if (-dualStep > sums.DualUse * Dual)
        {
            sums.DualUse = -dualStep / Dual;
        }

        sums.PrimalTerm += Dual * slackStep;
        sums.DualTerm += Slack * dualStep;
        sums.CrossTerm += slackStep * dualStep;
    }
}
