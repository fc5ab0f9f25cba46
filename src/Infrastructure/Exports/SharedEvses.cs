namespace V2GService.Infrastructure.Exports;

/// <summary>Finds stays that are on one EVSE at once.</summary>
internal static class SharedEvses
{
    public static IEnumerable<Notice> Warnings(Lot lot, IEnumerable<(int Place, string? ChargerId, int EvseId)> stays)
    {
        foreach (var evse in stays.GroupBy(each => (each.ChargerId, each.EvseId), each => each.Place))
        {
            // A vehicle's profile holds its EVSE for its whole stay, trips included.
            Vehicle? holder = null;
            IEnumerable<int> byArrival = evse.OrderBy(place => lot.Stays[place].Vehicle.Arrival);
            foreach ((int place, Vehicle vehicle) in byArrival.Select(place => (place, lot.Stays[place].Vehicle)))
            {
                if (holder?.Departure > vehicle.Arrival)
                {
                    string shared = $"{holder.Id} and {vehicle.Id} are on EVSE {evse.Key.EvseId} at once, so one's profile governs both.";
                    yield return new Notice("evseShared", shared, $"vehicles[{place}].evseId");
                }

                holder = holder?.Departure > vehicle.Departure ? holder : vehicle;
            }
        }
    }
}
