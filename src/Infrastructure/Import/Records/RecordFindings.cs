using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Records;

internal enum Filling
{
    Line,
    ValueBefore,
    ValueAfter,
}

internal enum TripFault
{
    NoDate,
    NoVehicle,
    NoLength,
}

internal sealed record SeriesUsed(ColumnRole Role, Column[] Columns, Unit? Unit, TimeSource Times, RowFilter? Filter, bool IsSum) : Remark;

internal sealed record UnitFromKind(string Part, Unit Written, Unit Read) : Remark;

internal sealed record EmptyColumn(string Heading) : Remark;

/// <summary>With the places of the rows that lack a value, if the file has rows for the gap.</summary>
internal sealed record GapFilled(string Series, DateTimeOffset From, DateTimeOffset Until, Filling How, string[] Places) : Remark;

internal sealed record RepeatsAveraged(string Place, string OtherPlace) : Remark;

internal sealed record UndatedArrivals : Remark;

internal sealed record StaysOutside(int Kept, int LeftOut, DateTimeOffset From, DateTimeOffset Until) : Remark;

internal sealed record NoStays(bool HasRows) : Remark;

internal sealed record ImpossibleValue(string Place, string Seen, Heading Column) : Remark;

internal sealed record DistanceUnitAssumed(Heading Column, DistanceUnit Unit) : Remark;

internal sealed record UndatedTrips : Remark;

internal sealed record TripJoined(string Place, string KeptPlace) : Remark;

internal sealed record TripsOutside(int Kept, int Cut, int LeftOut) : Remark;

internal sealed record NoRows(RowFilter? Filter) : Obstacle;

internal sealed record TooFewRows(string Series) : Obstacle;

internal sealed record RowsTooClose(string Series) : Obstacle;

/// <summary>With the stretches nearest to the horizon that the series does cover.</summary>
internal sealed record HorizonNotCovered(string Series, (DateTimeOffset From, DateTimeOffset Until)[] Covered, bool HasMore) : Obstacle;

internal sealed record UnreadableRequest(string Place, string Seen) : Obstacle;

internal sealed record FaultyTrip(string Place, TripFault Fault) : Obstacle;

internal sealed record UnusableTripEnergy(string Place, string? Seen) : Obstacle;

internal sealed record TooManyTrips : Obstacle;

/// <param name="Row">The trip.</param>
/// <param name="Stays">How many stays hold it: none, or several.</param>
/// <param name="IsKnown">Whether its vehicle has any stay.</param>
internal sealed record TripWithoutStay(RosteredTrip Row, int Stays, bool IsKnown) : Obstacle;

internal sealed record TripsOverlap(string EarlierPlace, RosteredTrip Row) : Obstacle;

internal sealed record UnreadableLimit(string Place, string Seen) : Obstacle;

internal sealed record UnnamedCircuit(string Place) : Obstacle;

internal sealed record KindAgainstUnit(string Part, Heading Column, Unit Unit, Quantity Meant) : Question(Part);

internal sealed record RatesNotAdded(string Part, string[] Series) : Question(Part);

internal sealed record StaysReversed(int Reversed, int Stays) : Question("departureColumn");

internal sealed record DurationLacksUnit(Heading Column) : Question("durationUnit");

internal sealed record NoStayHasEnergy(Heading Column) : Question("energyColumn");

internal sealed record DistancesNeedConsumption(Heading Column) : Question("kwhPerKm");
