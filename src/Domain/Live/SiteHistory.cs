using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>One period as it was metered.</summary>
/// <param name="Start">When it began.</param>
/// <param name="NetKw">The mean load at the grid connection, in kW. Null if the meter was silent for much of it.</param>
/// <param name="VehiclesKw">The mean power of all vehicles, in kW.</param>
/// <param name="ImportPricePerKwh">The price of energy drawn.</param>
/// <param name="ExportPricePerKwh">What energy fed back earned.</param>
public sealed record MeteredPeriod(
    DateTimeOffset Start, double? NetKw, double VehiclesKw, double ImportPricePerKwh, double ExportPricePerKwh);

/// <summary>One stay as it was metered.</summary>
/// <param name="VehicleId">The vehicle's id.</param>
/// <param name="Arrival">When it came.</param>
/// <param name="Departure">When it was found to have left.</param>
/// <param name="DeliveredKwh">What it drew, less what it fed back, in kWh.</param>
/// <param name="WasFull">Whether it had all that it wanted.</param>
/// <param name="RequestedKwh">What its driver last declared, in kWh.</param>
/// <param name="DeclaredDeparture">When its driver last said that it would leave.</param>
/// <param name="MaxChargeKw">The most that it could draw, in kW.</param>
/// <param name="MaxDischargeKw">The most that it could feed back, in kW.</param>
/// <param name="SpareKwh">How far below its energy on arrival it could be discharged, in kWh.</param>
public sealed record PastSession(
    string VehicleId,
    DateTimeOffset Arrival,
    DateTimeOffset Departure,
    double DeliveredKwh,
    bool WasFull,
    double? RequestedKwh,
    DateTimeOffset? DeclaredDeparture,
    double MaxChargeKw,
    double MaxDischargeKw,
    double SpareKwh);

/// <summary>What a site learns from. Only the last four weeks count.</summary>
/// <param name="Periods">Its meter.</param>
/// <param name="Sessions">Its stays that have ended.</param>
public sealed record SiteHistory(ImmutableArray<MeteredPeriod> Periods, ImmutableArray<PastSession> Sessions)
{
    /// <summary>How far back a site looks.</summary>
    internal static readonly TimeSpan Memory = TimeSpan.FromDays(28);

    /// <summary>That of a new site.</summary>
    public static SiteHistory Empty { get; } = new([], []);

    /// <summary>Past weeks as an instance has them: its load, its solar, and its stays as they really were.</summary>
    /// <param name="lot">
    /// The instance. An expected vehicle with the id of a stay is what its driver declared. Stays that outlast the instance, or have
    /// trips, tell nothing of arrivals and are left out.
    /// </param>
    /// <exception cref="InvalidInputException">Its counts add up to more vehicles than a live site can learn from.</exception>
    public static SiteHistory Of(Lot lot)
    {
        lot = Singles.Of(lot);
        var declared = (lot.Instance.ExpectedVehicles ?? []).ToDictionary(vehicle => vehicle.Id);
        PastSession Session(Stay stay) => new(
            stay.Vehicle.Id,
            stay.Vehicle.Arrival,
            stay.Vehicle.Departure,
            stay.WantedKwh / stay.ChargeEfficiency,
            WasFull: true,
            declared.GetValueOrDefault(stay.Vehicle.Id)?.RequestedKwh,
            declared.GetValueOrDefault(stay.Vehicle.Id)?.Departure,
            stay.ChargeKw,
            stay.DischargeKw,
            stay.Vehicle.ArrivalKwh - stay.FloorKwh);

        return new SiteHistory(
            [.. lot.LoadKw.Select((kw, t) => new MeteredPeriod(lot.Horizon.StartOf(t), kw, 0, 0, 0))],
            [.. lot.Stays.Where(stay => stay is { ShareInside: 1, Trips: [] } && stay.End - stay.First < lot.Horizon.Periods)
                .Select(Session)]);
    }
}
