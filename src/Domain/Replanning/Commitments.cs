using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What a re-plan inherits from the plan before it.</summary>
/// <param name="History">The powers before its first free period, all corrections, and the shortfalls of past trips.</param>
/// <param name="PromisedKwh">By vehicle, the net gain already promised. These come before any new promise.</param>
/// <param name="RealVehicles">Vehicles from this index on only stand in for expected arrivals, and come last.</param>
internal sealed record Commitments(Schedule History, ImmutableArray<double> PromisedKwh, int RealVehicles = int.MaxValue)
{
    /// <summary>The powers of the plan being followed, on this instance's vehicles and periods.</summary>
    public Schedule? Planned { get; init; }

    /// <summary>If set, no plan may overfill a battery now and count on discharging later: by then the budget may be gone.</summary>
    public bool NeverOverfills { get; init; }
}
