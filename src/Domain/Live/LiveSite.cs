using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>A site that is run as things happen: all of it that does not change from one update to the next.</summary>
public record LiveSite
{
    /// <summary>A label for people, by which an API key can be limited to it.</summary>
    public string Name { get; init; } = "";

    /// <summary>The IANA name of the site's clock, such as America/Los_Angeles.</summary>
    public required string TimeZone { get; init; }

    /// <summary>The length of the periods of its plans and its metered past, in minutes: 5, 10, 15, 20, 30 or 60.</summary>
    public int PeriodMinutes { get; init; } = 15;

    /// <summary>How far each plan looks ahead, in hours, from 1 to 72.</summary>
    public int HorizonHours { get; init; } = 24;

    /// <summary>The chargers, and the limits on all of them together.</summary>
    public required Station Station { get; init; }

    /// <summary>The grid connection, which the vehicles share with all other load. Unset: no limit.</summary>
    public GridConnection? Site { get; init; }

    /// <summary>Feeders, panels and cables with limits of their own. otherLoadKw has one value here, which always holds.</summary>
    public ImmutableArray<Circuit>? Circuits { get; init; }

    /// <summary>
    /// A vehicle that is planned less than minDeliveredFraction of its need counts as short. None gets more than maxDeliveredFraction of
    /// its request. A live site always charges early.
    /// </summary>
    public Policy Policy { get; init; } = new();

    /// <summary>The battery life that a discharge costs, for vehicles with no curve of their own.</summary>
    public StressCurve Stress { get; init; } = new();

    /// <summary>The cost of replacing a battery, in your currency per kWh of capacity. Unset: wear is free.</summary>
    public double? BatteryCostPerKwh { get; init; }

    /// <summary>It needs rates. Every demand charge is metered by the calendar month, in windows on the clock.</summary>
    public required Tariff Tariff { get; init; }

    /// <summary>What is kept free under the site's import limit, in kW, for load that moves between two updates.</summary>
    public double MarginKw { get; init; }

    /// <summary>What a kWh costs that a driver wanted and did not get, in your currency.</summary>
    public double UnservedPricePerKwh { get; init; } = 2;

    /// <summary>The site over some periods, with no vehicle and no tariff.</summary>
    internal Instance Over(DateTimeOffset start, int periodMinutes, IReadOnlyList<double> otherKw) => new()
    {
        Name = Name,
        Start = start,
        PeriodMinutes = periodMinutes,
        TimeZone = TimeZone,
        BaseLoadKw = [.. otherKw.Select(kw => Math.Max(0, kw))],
        SolarKw = [.. otherKw.Select(kw => Math.Max(0, -kw))],
        Station = Station,
        Site = Site,
        Circuits = Circuits?
            .Select(circuit => circuit.OtherLoadKw is [double kw] ? circuit with { OtherLoadKw = [.. otherKw.Select(_ => kw)] } : circuit)
            .ToImmutableArray(),
        Policy = Policy,
        Stress = Stress,
        BatteryCostPerKwh = BatteryCostPerKwh,
        Vehicles = [],
    };
}
