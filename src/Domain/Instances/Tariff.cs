using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What the site pays for its net load.</summary>
public sealed record Tariff
{
    /// <summary>A label for the prices, such as USD. It has no effect on the result.</summary>
    public string? Currency { get; init; }

    /// <summary>The price of energy drawn, per kWh, one value a period. May be negative. Required unless there are rates.</summary>
    public ImmutableArray<double> ImportPricePerKwh { get; init; } = [];

    /// <summary>What energy fed back earns, per kWh, one value a period. Unset: 0.</summary>
    public ImmutableArray<double>? ExportPricePerKwh { get; init; }

    /// <summary>Prices by the clock, in place of the two series. A later row wins, and every period needs one.</summary>
    public ImmutableArray<Rate>? Rates { get; init; }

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
    private readonly double? _reachedKw;

    /// <summary>A label for people; it has no effect on the result.</summary>
    public string? Name { get; init; }

    /// <summary>The price of each kW.</summary>
    public required double PricePerKw { get; init; }

    /// <summary>Only windows that begin within one of these times count. Unset or empty: all count.</summary>
    public ImmutableArray<TimeRange>? During { get; init; }

    /// <summary>In place of during: the months in which windows count, 1 to 12. Unset: all.</summary>
    public ImmutableArray<int>? Months { get; init; }

    /// <summary>In place of during: the days on which windows count, from 1 for Monday to 7. Unset: all.</summary>
    public ImmutableArray<int>? Weekdays { get; init; }

    /// <summary>In place of during: the time of day from which windows count, such as 16:00. Unset: 00:00.</summary>
    public string? From { get; init; }

    /// <summary>In place of during: the time of day until which windows count. It may lie past midnight. Unset: 24:00.</summary>
    public string? To { get; init; }

    /// <summary>Whether it is metered anew in each calendar month. reachedKw then belongs to the first. Unset: false.</summary>
    public bool? Monthly { get; init; }

    /// <summary>This billing period's peak so far, in kW. It is paid for already.</summary>
    public double ReachedKw { get => _reachedKw ?? 0; init => _reachedKw = value; }

    /// <summary>When reachedKw was read off. It covers the windows that have ended by then. Unset: the start, or a re-plan's now.</summary>
    public DateTimeOffset? ReachedAt { get; init; }

    /// <summary>The length of the meter's windows: a multiple of periodMinutes. Unset: one period.</summary>
    public int? WindowMinutes { get; init; }

    /// <summary>Whether windows are cut from midnight, as meters cut them. Unset: they are cut from the start.</summary>
    public bool? OnTheClock { get; init; }

    internal bool HasReachedKw => _reachedKw is not null;

    internal ClockRule When => new(Months, Weekdays, From, To);
}

/// <summary>A half-open interval of time.</summary>
public sealed record TimeRange
{
    /// <summary>When it begins (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>When it ends (ISO 8601 with an offset), exclusive.</summary>
    public required DateTimeOffset End { get; init; }
}
