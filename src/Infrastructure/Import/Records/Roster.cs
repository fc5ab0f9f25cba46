using System.Text;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>Gives each trip of a duty roster to the stay of its vehicle. Names match in any letter case.</summary>
internal static class Roster
{
    /// <summary>With no vehicles file, each vehicle that the roster names stays for the whole horizon.</summary>
    public static LoggedStay[] FleetOf(RosteredTrip[] trips, ImportContext context) =>
    [
        .. trips.Select(trip => trip.Vehicle).DistinctBy(Key).Select(id => new LoggedStay(
            id, context.Start, context.OnClock(context.End), null, null, null, null, null, null, null, null, null)),
    ];

    /// <summary>Trips are in the order of their departures, and stays in that of their arrivals.</summary>
    public static LoggedStay[] Assign(RosteredTrip[] trips, LoggedStay[] stays, Upload roster)
    {
        var known = stays.Select(stay => Key(stay.Id)).Distinct().ToDictionary(key => key, _ => new List<int>());
        int arrived = 0;
        List<RosteredTrip>[] assigned = Array.ConvertAll(stays, _ => new List<RosteredTrip>());
        foreach (RosteredTrip row in trips)
        {
            for (; arrived < stays.Length && stays[arrived].Arrival <= row.Trip.Departure; arrived++)
            {
                known[Key(stays[arrived].Id)].Add(arrived);
            }

            List<int>? present = known.GetValueOrDefault(Key(row.Vehicle));
            present?.RemoveAll(stay => stays[stay].Departure <= row.Trip.Departure);
            int[] during = [.. (present ?? []).Where(stay => row.Trip.Arrival <= stays[stay].Departure)];
            if (during is not [int place])
            {
                throw roster.Refuse(new TripWithoutStay(row, during.Length, IsKnown: present is not null));
            }

            if (assigned[place] is [.., var last] && last.Trip.Arrival > row.Trip.Departure)
            {
                throw roster.Refuse(new TripsOverlap(last.Place, row));
            }

            assigned[place].Add(row);
        }

        return [.. stays.Zip(assigned, (stay, own) => stay with { Trips = own.ConvertAll(row => row.Trip) })];
    }

    private static string Key(string name) => Letters.Normal(name, NormalizationForm.FormKC).ToUpperInvariant();
}
