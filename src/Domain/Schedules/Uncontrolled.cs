namespace V2GService.Domain;

/// <summary>What happens with no scheduling.</summary>
internal static class Uncontrolled
{
    /// <summary>Full power from arrival until the request is met, first come first served under a station limit.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="history">In a re-plan, what has already happened.</param>
    public static Schedule For(Lot lot, Schedule? history = null)
    {
        int free = history?.FirstFreePeriod ?? 0;
        double kwhPerKw = lot.Horizon.Hours * lot.Instance.Station.ChargeEfficiency;
        double[] spareKw = [.. lot.ImportLimitKw];
        var profiles = new PowerProfile[lot.Stays.Length];
        var shortfalls = new Shortfall?[lot.Stays.Length];
        foreach ((int index, Stay stay) in lot.Stays.Index().OrderBy(entry => entry.Item.Vehicle.Arrival))
        {
            PowerProfile past = history?.Vehicles[index] ?? PowerProfile.Idle;
            double held = new Battery(lot.Instance, stay.Vehicle, past).EnergyAt(free);
            double gained = held - stay.Vehicle.ArrivalKwh;
            double room = Math.Max(0, stay.CeilingKwh - held);
            double wanted = Math.Clamp(Math.Min(stay.Vehicle.RequestedKwh, stay.MostKwh) - gained, 0, room);
            int first = Math.Max(stay.First, free);
            double[] kw = new double[Math.Max(0, stay.End - first)];
            double added = 0;
            bool heldBack = false;
            for (int t = first; t < stay.End; t++)
            {
                double asked = Math.Min(stay.Presence(t) * stay.ChargeKw, Math.Max(0, wanted - added) / kwhPerKw);
                kw[t - first] = Math.Min(asked, spareKw[t]);
                heldBack |= asked > spareKw[t];
                spareKw[t] -= kw[t - first];
                added += kw[t - first] * kwhPerKw;
            }

            profiles[index] = past.Then(first, kw);
            double missing = stay.PromisedKwh - gained - added;
            ShortfallCause cause = added >= room - 1e-9 ? ShortfallCause.BatteryFull : heldBack ? ShortfallCause.StationLimit : ShortfallCause.StayTooShort;
            shortfalls[index] = missing > 1e-6 ? new Shortfall(stay.Vehicle.Id, missing, cause) : null;
        }

        return new Schedule([.. profiles]) { Shortfalls = [.. shortfalls.OfType<Shortfall>()], FirstFreePeriod = free };
    }
}
