using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>The limits on the net load: base load less solar plus all vehicles. They hold at every instant.</summary>
public sealed record GridConnection
{
    /// <summary>The most that the site may draw, in kW. Unset: no limit.</summary>
    public double? ImportLimitKw { get; init; }

    /// <summary>The most that the site may feed back, in kW. Unset: no limit.</summary>
    public double? ExportLimitKw { get; init; }

    /// <summary>
    /// The most current on each of the three lines, either way, in amperes. Other load counts as balanced. Unset: no limit.
    /// </summary>
    public double? MaxAmps { get; init; }

    /// <summary>Whether the inverter can be turned down, to keep the export limit or to lower the bill. Unset: false.</summary>
    public bool? CurtailsSolar { get; init; }

    /// <summary>Tighter limits for part of the horizon.</summary>
    public ImmutableArray<TimedLimit>? TimedLimits { get; init; }
}

/// <summary>A feeder, panel or cable. It carries its own vehicles and other load, and those of all circuits below it.</summary>
public sealed record Circuit
{
    /// <summary>A name, unique among the circuits, and neither station nor site.</summary>
    public required string Id { get; init; }

    /// <summary>The id of the circuit that feeds it. Unset: none.</summary>
    public string? ParentId { get; init; }

    /// <summary>The most that it may draw at any instant, in kW. Unset: no limit.</summary>
    public double? ImportLimitKw { get; init; }

    /// <summary>The most that it may feed back at any instant, in kW. Unset: no limit.</summary>
    public double? ExportLimitKw { get; init; }

    /// <summary>
    /// The most current on each of the three lines, either way, in amperes. Other load counts as balanced. Unset: no limit.
    /// </summary>
    public double? MaxAmps { get; init; }

    /// <summary>Tighter limits for part of the horizon.</summary>
    public ImmutableArray<TimedLimit>? TimedLimits { get; init; }

    /// <summary>
    /// What else hangs on it, in kW, one value a period. It is already part of baseLoadKw, and counts toward limits only.
    /// </summary>
    public ImmutableArray<double>? OtherLoadKw { get; init; }
}
