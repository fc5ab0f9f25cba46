using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>The chargers, and the limits on all of them together. Limits hold at every instant.</summary>
public sealed record Station
{
    /// <summary>The most charging power of one plug, in kW.</summary>
    public required double MaxChargeKw { get; init; }

    /// <summary>The most discharging power of one plug, in kW. Zero rules out vehicle-to-grid.</summary>
    public double MaxDischargeKw { get; init; }

    /// <summary>The least power at which a plug charges at all, in kW. IEC 61851's 6 A are 1.38 on one phase and 4.14 on three.</summary>
    public double MinChargeKw { get; init; }

    /// <summary>The least power at which a plug discharges at all, in kW.</summary>
    public double MinDischargeKw { get; init; }

    /// <summary>How the charging power falls as a battery fills. Unset: full power up to the top.</summary>
    public Taper? Taper { get; init; }

    /// <summary>The share of the energy at the plug that reaches the battery, up to 1.</summary>
    public double ChargeEfficiency { get; init; } = 1;

    /// <summary>The share of the energy leaving the battery that reaches the plug, up to 1.</summary>
    public double DischargeEfficiency { get; init; } = 1;

    /// <summary>The most that all vehicles together may draw, net, in kW. Unset: no limit.</summary>
    public double? ImportLimitKw { get; init; }

    /// <summary>The most that all vehicles together may feed back, net, in kW. Unset: no limit.</summary>
    public double? ExportLimitKw { get; init; }

    /// <summary>
    /// The most current on each of the three lines, either way, in amperes. Other load counts as balanced. Unset: no limit.
    /// </summary>
    public double? MaxAmps { get; init; }

    /// <summary>The supply's voltage between a line and neutral. Unset: 230.</summary>
    public double? Volts { get; init; }

    /// <summary>Tighter limits for part of the horizon, such as a demand-response event.</summary>
    public ImmutableArray<TimedLimit>? TimedLimits { get; init; }
}

/// <summary>Limits that hold in every period that the interval touches. Where limits overlap, the lowest holds.</summary>
public sealed record TimedLimit
{
    /// <summary>When the limits begin (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>When they end (ISO 8601 with an offset), exclusive.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The most that may be drawn meanwhile, in kW.</summary>
    public double? ImportLimitKw { get; init; }

    /// <summary>The most that may be fed back meanwhile, in kW.</summary>
    public double? ExportLimitKw { get; init; }
}
