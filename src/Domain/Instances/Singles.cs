using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>Spells counts out, for a live site's history and back-test, where each vehicle has a meter of its own.</summary>
internal static class Singles
{
    /// <summary>A live site plans each vehicle by itself, so a larger history would be of no use.</summary>
    private const int MostVehicles = 100_000;

    /// <summary>The same lot with each vehicle listed as often as its count says. A declaration goes to each of its stay's.</summary>
    /// <exception cref="InvalidInputException">They are too many.</exception>
    public static Lot Of(Lot lot)
    {
        if (!lot.HasCounts)
        {
            return lot;
        }

        Faults faults = new();
        faults.Range("vehicles", lot.VehicleCount, 0, MostVehicles, "the sum of all counts, since a live site takes each by itself");
        faults.ThrowIfAny();

        var declared = (lot.Instance.ExpectedVehicles ?? []).ToDictionary(vehicle => vehicle.Id);
        (Vehicle Stay, string Id)[] singles =
            [.. lot.Stays.SelectMany((stay, i) => Enumerable.Range(1, stay.Count).Select(k => (stay.Vehicle, $"{i + 1}.{k}")))];
        ImmutableArray<Vehicle> Listed(Func<Vehicle, Vehicle?> source) =>
            [.. singles.Select(each => source(each.Stay) is { } own ? own with { Id = each.Id, Count = null } : null).OfType<Vehicle>()];

        return Lot.From(lot.Instance with
        {
            Vehicles = Listed(stay => stay),
            ExpectedVehicles = Listed(stay => declared.GetValueOrDefault(stay.Id)),
        });
    }
}
