using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>The part of a stay that lies before the instance's start, where earlier plans have served it.</summary>
public sealed record CarriedOver
{
    /// <summary>
    /// Since when it has been served (ISO 8601 with an offset). Its promise is scaled by the share of its stay from then on.
    /// </summary>
    public required DateTimeOffset Since { get; init; }

    /// <summary>What its battery has gained apart from trips, in kWh. It counts toward the promise.</summary>
    public double GainedKwh { get; init; }

    /// <summary>The turning points of its cycles that are still open, oldest first, in kWh above its energy at the start.</summary>
    public ImmutableArray<double>? OpenTurnsKwh { get; init; }

    /// <summary>The degradation that it has borne, in ppm. It counts toward maxDegradationPpm, and toward no budget.</summary>
    public double DegradationPpm { get; init; }
}
