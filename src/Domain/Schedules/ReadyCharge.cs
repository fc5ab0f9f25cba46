using static System.FormattableString;

namespace V2GService.Domain;

/// <summary>What a vehicle's readyKwh asks of each period, and how far a schedule falls behind that.</summary>
internal static class ReadyCharge
{
    /// <summary>A smaller lag is the solvers' rounding.</summary>
    public const double NegligibleKwh = 1e-3;

    /// <summary>
    /// By free period, the energy that is due at its end, before any trip leaves: the ready charge, or as much of it as the charger can
    /// give by then. A trip is taken to set out with no more than it must. Minus infinity where nothing is due.
    /// </summary>
    public static double[] DueKwh(Stay stay, int first, double heldKwh)
    {
        double[] due = new double[Math.Max(0, stay.End - first)];
        Array.Fill(due, double.NegativeInfinity);
        double floor = Math.Min(stay.FloorKwh, heldKwh), energy = Math.Min(heldKwh, stay.ReadyKwh);
        for (int t = first; t < stay.End && stay.ReadyKwh > 0; t++)
        {
            double leastGain = stay.Presence(t) * stay.LeastChargeKw * stay.Hours * stay.ChargeEfficiency;
            double gain = energy + leastGain <= stay.CeilingKwh ? stay.MostGainKwh(t, energy) : 0;
            energy = Math.Min(energy + gain, stay.ReadyKwh);
            due[t - first] = t + 1 >= stay.ReadyEdge ? energy : double.NegativeInfinity;
            double driven = stay.Trips[stay.TripsBefore(t)..stay.TripsBefore(t + 1)].Sum(trip => trip.Kwh);
            energy = driven > 0 ? Math.Max(floor, energy - driven) : energy;
        }

        return due;
    }

    /// <summary>One for each vehicle that has its ready charge later than it is due, or never.</summary>
    public static IEnumerable<Notice> Warnings(Lot lot, Schedule schedule)
    {
        ILookup<string, Shortfall> shortfalls = schedule.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        foreach ((int i, Stay stay) in lot.Stays.Index().Where(entry => entry.Item.ReadyKwh > 0))
        {
            Battery battery = new(stay, schedule.Vehicles[i], shortfalls[stay.Vehicle.Id]);
            if (Lateness(lot.Horizon, stay, battery, Math.Max(stay.First, schedule.FirstFreePeriod)) is { } how)
            {
                yield return new Notice("readyChargeLate", $"{stay.Vehicle.Id} {how}.", $"vehicles[{i}].readyKwh");
            }
        }
    }

    private static string? Lateness(Horizon horizon, Stay stay, Battery battery, int first)
    {
        if (first >= stay.End || stay.ReadyEdge > stay.End)
        {
            return null;
        }

        if (stay.Vehicle.ReadyBy is { } by && horizon.PositionOf(by) is var at && at > first && at <= stay.End)
        {
            int period = (int)Math.Ceiling(at) - 1;
            double held = double.Lerp(battery.EnergyAt(period), battery.BeforeTrips(period), at - period);
            if (stay.ReadyKwh - held > NegligibleKwh)
            {
                return Invariant($"is {stay.ReadyKwh - held:0.###} kWh short of its ready charge at {Faults.Show(horizon.OnClock(by))}");
            }
        }

        double[] due = DueKwh(stay, first, battery.EnergyAt(first));
        double lag = due.Select((kwh, t) => kwh - battery.BeforeTrips(first + t)).Max();
        double most = Enumerable.Range(first, due.Length).Max(battery.BeforeTrips);
        return stay.ReadyKwh - most > NegligibleKwh ? Invariant($"stays {stay.ReadyKwh - most:0.###} kWh short of its ready charge")
            : lag > NegligibleKwh ? Invariant($"is held back on the way to its ready charge, by up to {lag:0.###} kWh")
            : null;
    }
}
