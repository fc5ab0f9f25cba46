using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>A live site as of its last update, for people to read.</summary>
/// <param name="Now">The now of that update, on the site's clock.</param>
/// <param name="ValidUntil">When its set-points end.</param>
/// <param name="NetKw">The meter, in kW. Null while it is silent.</param>
/// <param name="VehiclesKw">What all vehicles drew together, in kW.</param>
/// <param name="ImportLimitKw">The site's import limit in force, in kW. Null where there is none.</param>
/// <param name="HeadroomKw">What that limit leaves when every vehicle follows its set-point, in kW. Negative where it is passed.</param>
/// <param name="TargetKw">The net load that the demand charges in force are held to, in kW. Null where there is none.</param>
/// <param name="PlanMadeAt">The now of the update that the latest plan was made from. Null before the first plan.</param>
/// <param name="Month">The calendar month so far.</param>
/// <param name="Vehicles">Those of the update, in its order.</param>
/// <param name="Warnings">What was odd in the update, and what the site is doing without.</param>
public sealed record SiteStatus(
    DateTimeOffset Now,
    DateTimeOffset ValidUntil,
    double? NetKw,
    double VehiclesKw,
    double? ImportLimitKw,
    double? HeadroomKw,
    double? TargetKw,
    DateTimeOffset? PlanMadeAt,
    MonthSoFar Month,
    ImmutableArray<VehicleStatus> Vehicles,
    ImmutableArray<Notice> Warnings);

/// <summary>What the meter has shown of a month, in whole periods. It is the whole site's, other load included.</summary>
/// <param name="Bill">The energy and the demand charges together, in the tariff's currency.</param>
/// <param name="BillEnergy">The energy alone.</param>
/// <param name="PeaksKw">By demand charge, its peak, in kW.</param>
public sealed record MonthSoFar(double Bill, double BillEnergy, ImmutableArray<double> PeaksKw);

/// <summary>One vehicle at a live site.</summary>
/// <param name="Id">The vehicle's id.</param>
/// <param name="Arrival">When it came, or was first seen.</param>
/// <param name="Departure">As declared.</param>
/// <param name="RequestedKwh">As declared.</param>
/// <param name="DeliveredKwh">What it has drawn since it came, less what it has fed back, in kWh.</param>
/// <param name="EnergyKwh">In its battery, where that is known.</param>
/// <param name="PowerKw">What it drew at the update, in kW.</param>
/// <param name="SetPoint">What it is to do.</param>
/// <param name="NeededKwh">What it will probably still want, in kWh. Null until a plan knows of it.</param>
/// <param name="PlannedKwh">What it will probably get of that, in kWh. Null until a plan knows of it.</param>
/// <param name="IsShort">Whether it will probably leave short. Null until a plan knows of it.</param>
public sealed record VehicleStatus(
    string Id,
    DateTimeOffset Arrival,
    DateTimeOffset? Departure,
    double? RequestedKwh,
    double DeliveredKwh,
    double? EnergyKwh,
    double PowerKw,
    PowerOrder SetPoint,
    double? NeededKwh,
    double? PlannedKwh,
    bool? IsShort);
