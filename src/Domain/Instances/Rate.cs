using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>A row of a tariff as people write it: prices that hold at some times of the lot's clock.</summary>
public sealed record Rate
{
    /// <summary>The months in which it holds, 1 to 12. Unset: all.</summary>
    public ImmutableArray<int>? Months { get; init; }

    /// <summary>The days on which it holds, from 1 for Monday to 7. Unset: all.</summary>
    public ImmutableArray<int>? Weekdays { get; init; }

    /// <summary>The time of day from which it holds, such as 16:00. Unset: 00:00.</summary>
    public string? From { get; init; }

    /// <summary>The time of day at which it ends, such as 21:00. One that is not after from runs past midnight. Unset: 24:00.</summary>
    public string? To { get; init; }

    /// <summary>The price of energy drawn, per kWh. May be negative.</summary>
    public required double ImportPricePerKwh { get; init; }

    /// <summary>What energy fed back earns, per kWh.</summary>
    public double ExportPricePerKwh { get; init; }

    internal ClockRule When => new(Months, Weekdays, From, To);
}
