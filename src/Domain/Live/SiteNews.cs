using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>All that is true at a site now. So one that is lost or repeated does no harm.</summary>
public sealed record SiteNews
{
    /// <summary>The present moment (ISO 8601 with an offset). It must not be before that of the last update.</summary>
    public required DateTimeOffset Now { get; init; }

    /// <summary>The meter at the grid connection, in kW, vehicles included. Unset: the forecast stands in, with a wider margin.</summary>
    public double? NetKw { get; init; }

    /// <summary>That meter's register of imported energy, in kWh. Peaks are taken from it. Unset: they are taken from netKw.</summary>
    public double? ImportedKwh { get; init; }

    /// <summary>Every vehicle that is plugged in, or is due back from a trip. One that is missing has left.</summary>
    public required ImmutableArray<VehicleNews> Vehicles { get; init; }

    /// <summary>Prices that replace the tariff's rates for some times. They are kept until other prices are sent.</summary>
    public ImmutableArray<PriceSpan>? Prices { get; init; }

    /// <summary>Tighter limits on the grid connection. They are kept until others are sent; an empty list lifts all.</summary>
    public ImmutableArray<TimedLimit>? TimedLimits { get; init; }

    /// <summary>A forecast of the other load, in place of the one that is learnt. It is kept until another is sent.</summary>
    public ImmutableArray<LoadSpan>? Forecast { get; init; }

    /// <summary>The stays to come, in place of those that are learnt. They are kept until others are sent, or all have begun.</summary>
    public ImmutableArray<Vehicle>? ExpectedVehicles { get; init; }
}

/// <summary>
/// A vehicle at a live site. Only its id is needed. arrival, departure and requestedKwh are as declared, and are taken as guesses. It is
/// discharged only if capacityKwh and its energy are known.
/// </summary>
public sealed record VehicleNews : VehicleChange
{
    /// <summary>What its charger has metered since it came, in kWh, less what it has fed back.</summary>
    public double? DeliveredKwh { get; init; }

    /// <summary>What it draws now, in kW; negative while it discharges.</summary>
    public double? PowerKw { get; init; }

    /// <summary>The energy in its battery now, in kWh, if that is known.</summary>
    public double? EnergyKwh { get; init; }
}

/// <summary>Prices from one time to another. A period takes the last that holds at its start.</summary>
public sealed record PriceSpan
{
    /// <summary>When they begin (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>When they end (ISO 8601 with an offset), exclusive.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The price of energy drawn, per kWh.</summary>
    public required double ImportPricePerKwh { get; init; }

    /// <summary>What energy fed back earns, per kWh. Unset: what the tariff's rates say.</summary>
    public double? ExportPricePerKwh { get; init; }
}

/// <summary>The load without the vehicles, from one time to another. A period takes the last that holds at its start.</summary>
public sealed record LoadSpan
{
    /// <summary>When it begins (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>When it ends (ISO 8601 with an offset), exclusive.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>Demand without the vehicles, in kW.</summary>
    public required double BaseLoadKw { get; init; }

    /// <summary>Solar generation, in kW.</summary>
    public double SolarKw { get; init; }
}
