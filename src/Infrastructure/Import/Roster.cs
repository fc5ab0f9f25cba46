namespace V2GService.Infrastructure.Import;

/// <summary>Gives each trip of a duty roster to the stay of its vehicle. Names match in any letter case.</summary>
internal static class Roster
{
    private static readonly StringComparer Names = StringComparer.OrdinalIgnoreCase;

    /// <summary>With no vehicles file, each vehicle that the roster names stays for the whole horizon.</summary>
    public static LoggedStay[] FleetOf(RosteredTrip[] trips, ImportContext context) =>
    [
        .. trips.Select(trip => trip.Vehicle).Distinct(Names).Select(id => new LoggedStay(
            id, context.Start, context.OnClock(context.End), null, null, null, null, null, null, null, null, null)),
    ];

    public static LoggedStay[] Assign(RosteredTrip[] trips, LoggedStay[] stays, Upload roster, ImportContext context)
    {
        ILookup<string, int> places = stays.Index().ToLookup(stay => stay.Item.Id, stay => stay.Index, Names);
        List<RosteredTrip>[] assigned = Array.ConvertAll(stays, _ => new List<RosteredTrip>());
        foreach (RosteredTrip row in trips)
        {
            string vehicle = Faults.Show(row.Vehicle);
            bool Holds(int stay) => stays[stay].Arrival <= row.Trip.Departure && row.Trip.Arrival <= stays[stay].Departure;
            int[] during = [.. places[row.Vehicle].Where(Holds)];
            if (during is not [int place])
            {
                throw roster.Refuse(
                    during.Length > 1 ? $"{row.Place} is a trip of {vehicle}, which the vehicles file lists {during.Length} times."
                    : places.Contains(row.Vehicle) ? $"{row.Place} lies within no stay that the vehicles file has for {vehicle}."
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
}
