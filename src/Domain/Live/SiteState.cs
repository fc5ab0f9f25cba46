using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace V2GService.Domain;

/// <summary>What a live site knows between two updates. System.Text.Json writes and reads all of it.</summary>
public sealed record SiteState
{
    /// <summary>The now of the last update. Null before the first.</summary>
    public DateTimeOffset? Now { get; init; }

    /// <summary>The answer to the last update.</summary>
    public SiteOrders? Orders { get; init; }

    /// <summary>By demand charge, this month's metered peak, in kW.</summary>
    public ImmutableArray<double> PeaksKw { get; init; } = [];

    /// <summary>What this month's metered energy has cost, in the tariff's currency.</summary>
    public double EnergyBill { get; init; }

    /// <summary>The last reading of the meter, in kW. Null while it is silent.</summary>
    public double? NetKw { get; init; }

    /// <summary>All load but the vehicles', when the meter last told it.</summary>
    [JsonInclude]
    internal double? OtherKw { get; init; }

    [JsonInclude]
    internal double? ImportedKwh { get; init; }

    /// <summary>The time between the last two updates, which the next is likely to repeat.</summary>
    [JsonInclude]
    internal TimeSpan Cadence { get; init; }

    /// <summary>What has been metered of the period under way.</summary>
    [JsonInclude]
    internal Tally Period { get; init; }

    /// <summary>By demand charge, the same of its window.</summary>
    [JsonInclude]
    internal ImmutableArray<Tally> Windows { get; init; } = [];

    [JsonInclude]
    internal ImmutableArray<TrackedVehicle> Vehicles { get; init; } = [];

    /// <summary>For each EVSE that a vehicle has named and that is empty now, the last vehicle that stood there.</summary>
    [JsonInclude]
    internal ImmutableArray<VehicleNews> Evses { get; init; } = [];

    [JsonInclude]
    internal ImmutableArray<PriceSpan> Prices { get; init; } = [];

    [JsonInclude]
    internal ImmutableArray<TimedLimit> TimedLimits { get; init; } = [];

    [JsonInclude]
    internal ImmutableArray<LoadSpan> Forecast { get; init; } = [];

    [JsonInclude]
    internal ImmutableArray<Vehicle> ExpectedVehicles { get; init; } = [];

    [JsonInclude]
    internal NewsCount News { get; init; }

    /// <summary>By vehicle, its part of a plan. Null if the plan is over, or was made before the vehicle came.</summary>
    internal PlannedVehicle?[] PartsOf(SitePlan? plan)
    {
        Dictionary<string, PlannedVehicle> known = plan?.PeriodAt(Now!.Value) is null ? [] : plan.Vehicles.ToDictionary(each => each.Id);
        return [.. Vehicles.Select(vehicle => vehicle.Arrival <= plan?.MadeAt ? known.GetValueOrDefault(vehicle.Id) : null)];
    }
}

/// <summary>Energy that has been metered since some moment.</summary>
/// <param name="Hours">For how long the meter has told it.</param>
/// <param name="NetKwh">At the grid connection, over those hours.</param>
/// <param name="VehiclesKwh">Of all vehicles, whether the meter spoke or not.</param>
internal readonly record struct Tally(double Hours, double NetKwh, double VehiclesKwh)
{
    public Tally Plus(double hours, double? netKw, double vehiclesKw) =>
        new(Hours + (netKw is null ? 0 : hours), NetKwh + (hours * netKw ?? 0), VehiclesKwh + (hours * vehiclesKw));
}

/// <summary>A vehicle at a live site, with what has been seen of it.</summary>
/// <param name="News">What was last said of it.</param>
/// <param name="Arrival">When it came, or was first seen.</param>
internal sealed record TrackedVehicle(VehicleNews News, DateTimeOffset Arrival)
{
    public string Id => News.Id;

    public double DeliveredKwh { get; init; }

    public double PowerKw { get; init; }

    /// <summary>In its battery. Null unless that and its size are known.</summary>
    public double? EnergyKwh { get; init; }

    /// <summary>The same when it came.</summary>
    public double? ArrivalKwh { get; init; }

    public double OfferedKw { get; init; }

    /// <summary>Since when it has been offered any charge without a break.</summary>
    public DateTimeOffset? OfferedSince { get; init; }

    /// <summary>What it drew when that was less than it was offered. Zero: it is full. Null: it takes all.</summary>
    public double? TakesKw { get; init; }

    /// <summary>The turning points of its open cycles, as its charger alone has moved its energy. The last is where it stands.</summary>
    public ImmutableArray<double> TurnsKwh { get; init; } = [0];

    /// <summary>The degradation that it has borne here.</summary>
    public double DegradationPpm { get; init; }
}
