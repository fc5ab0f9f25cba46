using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What the site pays for its net load.</summary>
public sealed record Tariff
{
    /// <summary>A label for the prices, such as USD. It has no effect on the result.</summary>
    public string? Currency { get; init; }

    /// <summary>The price of energy drawn, per kWh, one value a period. May be negative.</summary>
    public required ImmutableArray<double> ImportPricePerKwh { get; init; }

    /// <summary>
    /// What energy fed back earns, per kWh, one value a period. Unset: 0. For the objective cost, at most the import price.
    /// </summary>
    public ImmutableArray<double>? ExportPricePerKwh { get; init; }

    /// <summary>Charges on the highest load.</summary>
    public ImmutableArray<DemandCharge>? DemandCharges { get; init; }

    /// <summary>
    /// Set this to plan a typical day: the days that one bill covers, such as 30. A shorter horizon then bears only its share of
    /// each demand charge. Unset: it bears all.
    /// </summary>
    public double? BillingDays { get; init; }
}

/// <summary>A price on the highest mean load of any metering window, as far as it is above what was reached before.</summary>
public sealed record DemandCharge
{
    /// <summary>A label for people; it has no effect on the result.</summary>
    public string? Name { get; init; }

    /// <summary>The price of each kW.</summary>
    public required double PricePerKw { get; init; }

    /// <summary>Only windows that begin within one of these times count. Unset or empty: all count.</summary>
    public ImmutableArray<TimeRange>? During { get; init; }

    /// <summary>This billing period's peak so far, in kW. It is paid for already.</summary>
    public double ReachedKw { get; init; }

    /// <summary>The length of the meter's windows, counted from the start: a multiple of periodMinutes. Unset: one period.</summary>
    public int? WindowMinutes { get; init; }
}

/// <summary>A half-open interval of time.</summary>
public sealed record TimeRange
{
    /// <summary>When it begins (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>When it ends (ISO 8601 with an offset), exclusive.</summary>
    public required DateTimeOffset End { get; init; }
}
