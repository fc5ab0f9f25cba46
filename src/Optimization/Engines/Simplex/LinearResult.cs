namespace V2GService.Optimization.Engines.Simplex;

/// <summary>How the solve of an LP or a MILP ended.</summary>
internal enum LinearStatus
{
    /// <summary>Solved to the gap that was asked for.</summary>
    Optimal,

    /// <summary>A limit on time or nodes ended it, with a solution.</summary>
    Feasible,

    /// <summary>It is proven that there is no solution.</summary>
    Infeasible,

    /// <summary>A limit on time or nodes ended it before there was a solution.</summary>
    OutOfTime,

    /// <summary>The solver refused the model, or broke down on it.</summary>
    Broken,
}

/// <summary>The end of a solve. Its solution, if there is one, is left in the model's columns.</summary>
/// <param name="Status">How it ended.</param>
/// <param name="Bound">No solution has a lower objective.</param>
internal readonly record struct LinearResult(LinearStatus Status, double Bound = double.NegativeInfinity)
{
    public bool HasSolution => Status is LinearStatus.Optimal or LinearStatus.Feasible;
}

/// <summary>When the solve of a MILP ends.</summary>
/// <param name="Gap">Once its solution is proven to be within this of the optimum.</param>
/// <param name="Nodes">After so many nodes, which does not depend on the machine.</param>
/// <param name="Time">After this long.</param>
/// <param name="IsLean">Leaves out restarts and the heuristics that solve MILPs of their own. That halves the time of a small one.</param>
internal readonly record struct MilpLimits(double Gap, int Nodes, TimeSpan Time, bool IsLean);
