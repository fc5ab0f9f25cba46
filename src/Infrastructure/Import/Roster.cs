using System.Text;

namespace V2GService.Infrastructure.Import;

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
    public static LoggedStay[] Assign(RosteredTrip[] trips, LoggedStay[] stays, Upload roster, ImportContext context)
    {
        var known = stays.Select(stay => Key(stay.Id)).Distinct().ToDictionary(key => key, _ => new List<int>());
        int arrived = 0;
        List<RosteredTrip>[] assigned = Array.ConvertAll(stays, _ => new List<RosteredTrip>());
        foreach (RosteredTrip row in trips)
        {
            string vehicle = Faults.Show(row.Vehicle);
            for (; arrived < stays.Length && stays[arrived].Arrival <= row.Trip.Departure; arrived++)
            {
                known[Key(stays[arrived].Id)].Add(arrived);
            }

            List<int>? present = known.GetValueOrDefault(Key(row.Vehicle));
            present?.RemoveAll(stay => stays[stay].Departure <= row.Trip.Departure);
            int[] during = [.. (present ?? []).Where(stay => row.Trip.Arrival <= stays[stay].Departure)];
            if (during is not [int place])
            {
                throw roster.Refuse(
                    during.Length > 1 ? $"{row.Place} is a trip of {vehicle}, which the vehicles file lists {during.Length} times."
                    : present is not null ? $"{row.Place} lies within no stay that the vehicles file has for {vehicle}."
                    : $"{row.Place} is a trip of {vehicle}, which the vehicles file does not have in the horizon.");
            }

            if (assigned[place] is [.., var last] && last.Trip.Arrival > row.Trip.Departure)
            {
                throw roster.Refuse($"{last.Place} and {row.Place} both have {vehicle} away at {context.Show(row.Trip.Departure)}.");
            }

            assigned[place].Add(row);
        }

        return [.. stays.Zip(assigned, (stay, own) => stay with { Trips = own.ConvertAll(row => row.Trip) })];
    }

    private static string Key(string name) => Heading.Normal(name, NormalizationForm.FormKC).ToUpperInvariant();
}
