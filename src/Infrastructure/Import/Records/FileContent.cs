using System.Collections.Immutable;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>A series, or the stays or trips of a file.</summary>
/// <param name="Name">load, solar, price, export price, carbon intensity, stays or trips.</param>
/// <param name="Column">The heading of its values; for stays and trips, of their energy.</param>
/// <param name="Unit">The unit in the file.</param>
/// <param name="Kind">What a value of load or solar is.</param>
/// <param name="Stamps">What a time in a series is.</param>
/// <param name="IntervalMinutes">The time between a series' values.</param>
/// <param name="From">Where its data begins. Null if it has no dates.</param>
/// <param name="Until">Where its data ends.</param>
/// <param name="FirstValues">The first five, as they were understood.</param>
internal sealed record FileContent(
    string Name, string? Column, string? Unit, ValueKind? Kind, Stamps? Stamps, double? IntervalMinutes, DateTimeOffset? From,
    DateTimeOffset? Until, ImmutableArray<FirstValue> FirstValues);

/// <summary>An interval, a stay or a trip.</summary>
/// <param name="Time">Its start.</param>
/// <param name="Until">The end of a stay or a trip.</param>
/// <param name="Value">kW for load and solar, currency or grams per kWh for prices and carbon, kWh for stays and trips.</param>
internal sealed record FirstValue(DateTimeOffset Time, DateTimeOffset? Until, double? Value)
{
    public static FirstValue Of(DateTimeOffset time, DateTimeOffset? until, double? value) =>
        new(time, until, value is { } known && double.IsFinite(known) ? Rounding.Amount(known) : null);
}
