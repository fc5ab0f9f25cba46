namespace V2GService.Optimization.Model;

/// <summary>
/// Identical vehicles on one schedule are one large battery: every energy and power times their count, and as much wear for the same
/// share of the capacity times their count. The solvers see only that battery. Schedules, and so the check, are for one vehicle.
/// </summary>
internal static class Aggregate
{
    /// <summary>The large battery of a stay, with its past.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="one">One of the vehicles.</param>
    /// <param name="past">Its powers that are history.</param>
    /// <param name="shortfalls">Those of its past trips.</param>
    public static (Stay Stay, Battery Past) Of(Lot lot, Stay one, PowerProfile past, IEnumerable<Shortfall> shortfalls)
    {
        if (one.Count == 1)
        {
            return (one, new Battery(one, past, shortfalls));
        }

        Stay all = new(VehicleOf(one, lot.Instance.Station), lot.Instance, lot.Horizon);
        PowerProfile profile = new(past.First, [.. past.Kw.Select(kw => one.Count * kw)])
        {
            Corrections = [.. past.Corrections.Select(correction => correction with { Kwh = one.Count * correction.Kwh })],
        };
        return (all, new Battery(all, profile, shortfalls.Select(each => each with { MissingKwh = one.Count * each.MissingKwh })));
    }

    private static Vehicle VehicleOf(Stay one, Station station)
    {
        (Vehicle vehicle, int count) = (one.Vehicle, one.Count);
        return vehicle with
        {
            Count = null,
            CapacityKwh = count * vehicle.CapacityKwh,
            ArrivalKwh = count * vehicle.ArrivalKwh,
            RequestedKwh = count * vehicle.RequestedKwh,
            MinKwh = count * vehicle.MinKwh,
            MaxKwh = count * vehicle.MaxKwh,
            ReadyKwh = count * vehicle.ReadyKwh,
            DepartureKwh = count * vehicle.DepartureKwh,
            MaxChargeKw = count * one.ChargeKw,
            MaxDischargeKw = count * one.DischargeKw,
            MinChargeKw = count * one.LeastChargeKw,
            MinDischargeKw = count * one.LeastDischargeKw,
            Taper = (vehicle.Taper ?? station.Taper) is { } taper ? taper with { FullKw = count * taper.FullKw } : null,
            Trips = [.. (vehicle.Trips ?? []).Select(trip => trip with { Kwh = count * trip.Kwh })],
            Stress = one.Stress with { Coefficient = count * one.Stress.Coefficient },
            MaxDegradationPpm = count * vehicle.MaxDegradationPpm,
            Carried = vehicle.Carried is not { } carried ? null : carried with
            {
                GainedKwh = count * carried.GainedKwh,
                OpenTurnsKwh = [.. (carried.OpenTurnsKwh ?? []).Select(kwh => count * kwh)],
                DegradationPpm = count * carried.DegradationPpm,
            },
        };
    }
}
