using V2GService.Optimization.Engines;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Sweep;

namespace V2GService.Optimization;

/// <summary>How a sweep is run, as opposed to what it computes.</summary>
public sealed record SweepSettings
{
    /// <summary>How many threads it may use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Called with the front so far whenever it improves, on a solver thread. It should return quickly.</summary>
    public Action<Solution>? OnProgress { get; init; }

    /// <summary>If set, it is called with one line of text for each interior-point iteration, on a solver thread.</summary>
    public Action<string>? OnIteration { get; init; }

    /// <summary>An unfinished solution of the same instance and options, whose schedules and bounds are kept.</summary>
    public Solution? ResumeFrom { get; init; }

    /// <summary>Refinement stops before it would need more memory than this.</summary>
    public long MemoryBytes { get; init; } = long.MaxValue;

    /// <summary>Set for a re-plan.</summary>
    internal Commitments? Commitments { get; init; }

    /// <summary>If set, it gives the baseline in place of settling the needs, and the optimum with no budget is the only point.</summary>
    internal Func<ProgramSolver, Baseline>? Start { get; init; }

    /// <summary>Set if other sweeps may solve some of the points.</summary>
    internal IPointBoard? Board { get; init; }

    /// <summary>Whether modes are searched for beyond their first rounding. A plan that will soon be replaced does without.</summary>
    internal bool ImprovesModes { get; init; } = true;

    /// <summary>See <see cref="ProgramSolver.IsBroken"/>.</summary>
    internal Func<FleetProgram, Engine, bool>? IsBroken { get; init; }

    /// <summary>See <see cref="FleetProgram.LongestShortStay"/>.</summary>
    internal int? LongestShortStay { get; init; }

    internal Engine Engine { get; init; }

    /// <summary>Ends the sweep as its time limit would. Tests use it in place of the clock.</summary>
    internal CancellationToken TimeUp { get; init; }

    /// <summary>See <see cref="Archive.Tamper"/>.</summary>
    internal Func<Proof, Proof>? Tamper { get; init; }
}
