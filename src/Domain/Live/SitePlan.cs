using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace V2GService.Domain;

/// <summary>
/// What a live site expects to do. It has the least total cost for the energy that drivers will probably want. It leaves least powers
/// to the set-points, which take turns.
/// </summary>
public record SitePlan
{
    /// <summary>The now of the update that it was made from.</summary>
    public required DateTimeOffset MadeAt { get; init; }

    /// <summary>When its first period begins.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The length of every period, in minutes.</summary>
    public required int PeriodMinutes { get; init; }

    /// <summary>The forecast of all load but the vehicles', less solar, in kW, one value a period.</summary>
    public required ImmutableArray<double> OtherLoadKw { get; init; }

    /// <summary>That, plus the vehicles that are here and those that are expected before the last of them leaves, in kW.</summary>
    public required ImmutableArray<double> NetLoadKw { get; init; }

    /// <summary>By demand charge, the peak that this month is held to, in kW.</summary>
    public required ImmutableArray<double> TargetsKw { get; init; }

    /// <summary>How far the forecast is usually off, in kW: what nine in ten of its past errors are below.</summary>
    public required double ForecastErrorKw { get; init; }

    /// <summary>The most other load to expect, in kW: the highest of the last four weeks, or of the forecast plus that error.</summary>
    public required double MostOtherLoadKw { get; init; }

    /// <summary>Proven, in your currency: no plan for the same forecasts costs less by more than this.</summary>
    public required double MostCostAboveBest { get; init; }

    /// <summary>One for each vehicle that was there.</summary>
    public required ImmutableArray<PlannedVehicle> Vehicles { get; init; }

    /// <summary>The state's counts of news when it was made.</summary>
    [JsonInclude]
    internal NewsCount Knows { get; init; }

    /// <summary>The period in which a moment lies; null if the plan does not cover it.</summary>
    internal int? PeriodAt(DateTimeOffset time) =>
        Math.Floor((time - Start).TotalMinutes / PeriodMinutes) is >= 0 and double period && period < NetLoadKw.Length ? (int)period : null;
}

/// <summary>One vehicle's part of a live site's plan.</summary>
/// <param name="Id">The vehicle's id.</param>
/// <param name="PowerKw">Its power from the plan's start, in kW, one value a period. It is idle after the last.</param>
/// <param name="NeededKwh">What it will probably still want at the plug, in kWh.</param>
/// <param name="PlannedKwh">What it will probably get of that before it leaves, in kWh.</param>
/// <param name="IsShort">Whether it will probably end with less than minDeliveredFraction of all that it wants.</param>
/// <param name="WorthPerKwh">Up to this price it takes more now than is planned, where there is room.</param>
public sealed record PlannedVehicle(
    string Id, ImmutableArray<double> PowerKw, double NeededKwh, double PlannedKwh, bool IsShort, double WorthPerKwh);

/// <summary>How often a site has had news that matters.</summary>
/// <param name="Terms">Of prices, limits, forecasts or settings.</param>
/// <param name="Fleet">Of vehicles that came or declared something new.</param>
internal readonly record struct NewsCount(int Terms, int Fleet);
