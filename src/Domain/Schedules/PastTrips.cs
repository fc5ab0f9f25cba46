namespace V2GService.Domain;

/// <summary>Trips that have set out before the first free period. Nothing can be charged for them any more.</summary>
internal static class PastTrips
{
    /// <summary>Less than this is rounding, and within what the schedule check allows.</summary>
    public const double NegligibleKwh = 1e-5;

    /// <summary>The history of a first plan: no power yet, but a trip may have set out before the start.</summary>
    public static Schedule BeforeStart(Lot lot) => new([.. lot.Stays.Select(_ => PowerProfile.Idle)])
    {
        Shortfalls = [.. lot.Stays.SelectMany(stay => Shortfalls(stay, PowerProfile.Idle, 0, [], stay.FloorKwh))],
    };

    /// <summary>The known shortfalls of a vehicle's past trips, and new ones where a trip would leave less than some energy.</summary>
    public static List<Shortfall> Shortfalls(Stay stay, PowerProfile past, int free, IEnumerable<Shortfall> known, double leastKwh)
    {
        List<Shortfall> found = [];
        Battery unspared = new(stay, past);
        for (int k = 0; k < stay.Trips.Length && stay.Trips[k].Period < free; k++)
        {
            (int period, double kwh) = stay.Trips[k];
            double laterInPeriod = stay.Trips[(k + 1)..stay.TripsBefore(period + 1)].Sum(trip => trip.Kwh);
            double left = unspared.EnergyAt(period + 1) + found.Sum(shortfall => shortfall.MissingKwh) + laterInPeriod;
            double missing = Math.Clamp(leastKwh - left, 0, kwh);
            if (known.FirstOrDefault(shortfall => shortfall.Trip == k) is { } planned)
            {
                found.Add(planned with { MissingKwh = Math.Max(planned.MissingKwh, missing) });
            }
            else if (missing > NegligibleKwh)
            {
                found.Add(new Shortfall(stay.Vehicle.Id, missing, ShortfallCause.TripTooLong) { Trip = k });
            }
        }

        return found.ConvertAll(shortfall => shortfall with { VehicleId = stay.Vehicle.Id, Count = stay.Vehicle.Count });
    }
}
