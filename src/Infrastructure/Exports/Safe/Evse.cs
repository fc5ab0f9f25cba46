namespace V2GService.Infrastructure.Exports;

/// <summary>An EVSE that a plan knows of.</summary>
/// <param name="ChargerId">The vehicles', or one that is assumed.</param>
/// <param name="Id">Its number on that charger.</param>
/// <param name="Planned">The places of the vehicles that are still to use it, in the order of their arrivals.</param>
/// <param name="Known">Those, and the stays that are over.</param>
/// <param name="Gone">The vehicles that left it, were removed or moved.</param>
internal sealed record Evse(string ChargerId, int Id, int[] Planned, Stay[] Known, string[] Gone)
{
    /// <summary>For vehicles that number their EVSE and name no charger.</summary>
    public const string OnlyCharger = "charger";

    /// <summary>
    /// Where no vehicle without a charger has an EVSE either, each is taken to have a charger of its own name. So is a vehicle with a
    /// count, whose charger stands for that many.
    /// </summary>
    public static Evse[] AllOf(Lot lot, Handover handover)
    {
        var places = lot.Instance.Vehicles.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        bool shareOne = SharesOneCharger(lot);
        bool IsCounted(ProfileSlot slot) => places.TryGetValue(slot.VehicleId, out int place) && lot.Stays[place].Count > 1;
        (string, int) Address(ProfileSlot slot) => slot.ChargerId is not null || (shareOne && !IsCounted(slot))
            ? (slot.ChargerId ?? OnlyCharger, slot.EvseId)
            : (slot.VehicleId, 1);
        bool WasThere(ProfileSlot slot) => places.TryGetValue(slot.VehicleId, out int place) && lot.Stays[place].Vehicle is var vehicle
            && vehicle.ChargerId == slot.ChargerId && (vehicle.EvseId ?? slot.EvseId) == slot.EvseId;

        ILookup<(string, int), ProfileSlot> planned = handover.Slots.ToLookup(Address);
        ILookup<(string, int), ProfileSlot> gone = handover.Cleared.Select(cleared => cleared.Slot).ToLookup(Address);
        return
        [
            .. planned.Concat(gone).Select(slots => slots.Key).Distinct().Select(key => new Evse(
                key.Item1,
                key.Item2,
                [.. planned[key].Select(slot => places[slot.VehicleId]).OrderBy(place => lot.Stays[place].Vehicle.Arrival)],
                [.. planned[key].Concat(gone[key].Where(WasThere)).Select(slot => lot.Stays[places[slot.VehicleId]])],
                [.. gone[key].Select(slot => slot.VehicleId)])),
        ];
    }

    public static bool SharesOneCharger(Lot lot) => lot.Instance.Vehicles.Any(vehicle => vehicle is { ChargerId: null, EvseId: not null });
}
