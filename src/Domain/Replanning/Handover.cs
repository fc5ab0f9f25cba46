using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>Where one vehicle's charging profile sits. It keeps its id and its level through all re-plans.</summary>
/// <param name="VehicleId">The vehicle.</param>
/// <param name="ProfileId">Never used for another vehicle of the same chain of plans.</param>
/// <param name="StackLevel">Its own among the profiles on its EVSE.</param>
/// <param name="ChargerId">The vehicle's, if it has one.</param>
/// <param name="EvseId">The vehicle's, or one that is assumed.</param>
internal sealed record ProfileSlot(string VehicleId, int ProfileId, int StackLevel, string? ChargerId, int EvseId);

/// <summary>A profile that has had to go since some moment.</summary>
internal sealed record ClearedSlot(ProfileSlot Slot, DateTimeOffset Since);

/// <summary>What the chargers hold, or should, after a chain of plans.</summary>
/// <param name="Now">When the last re-plan was made; null for a first plan.</param>
/// <param name="Slots">The vehicles that have a profile.</param>
/// <param name="Cleared">The profiles of vehicles that left, were removed or moved, anywhere in the chain.</param>
/// <param name="NextProfileId">The first id that has never been used.</param>
internal sealed record Handover(
    DateTimeOffset? Now, ImmutableArray<ProfileSlot> Slots, ImmutableArray<ClearedSlot> Cleared, int NextProfileId)
{
    /// <summary>That of a schedule. In a first plan, a vehicle's profile id is its place in the instance, counted from 1.</summary>
    public static Handover Of(Lot lot, Schedule schedule) =>
        schedule.Handover
            ?? new Handover(null, [], [], 1).Assign(lot, null, place => place + 1) with { NextProfileId = lot.Stays.Length + 1 };

    /// <summary>That of a re-plan of this one.</summary>
    public Handover Next(Lot lot, DateTimeOffset now)
    {
        int next = NextProfileId;
        Handover handover = Assign(lot, now, _ => next++);
        return handover with { NextProfileId = next };
    }

    private Handover Assign(Lot lot, DateTimeOffset? now, Func<int, int> newId)
    {
        var old = Slots.ToDictionary(slot => slot.VehicleId);
        HashSet<(string?, int)> numbers =
            [.. lot.Instance.Vehicles.Where(v => v.EvseId is not null).Select(v => (v.ChargerId, v.EvseId!.Value))];
        (int Place, Vehicle Vehicle)[] present = [.. lot.Stays.Index()
            .Where(entry => entry.Item.ShareInside > 0 && !(entry.Item.Vehicle.Departure <= now))
            .Select(entry => (entry.Index, entry.Item.Vehicle))];
        bool StaysPut(Vehicle vehicle) => old.GetValueOrDefault(vehicle.Id) is { } slot
            && slot.ChargerId == vehicle.ChargerId
            && (vehicle.EvseId is { } given ? slot.EvseId == given : !numbers.Contains((slot.ChargerId, slot.EvseId)));

        var slots = present.Where(each => StaysPut(each.Vehicle)).ToDictionary(each => each.Vehicle.Id, each => old[each.Vehicle.Id]);
        ClearedSlot[] gone = [.. Slots.Where(slot => !slots.ContainsKey(slot.VehicleId)).Select(slot => new ClearedSlot(slot, now!.Value))];
        HashSet<(string?, int, int)> levels = [.. slots.Values.Select(slot => (slot.ChargerId, slot.EvseId, slot.StackLevel))];
        numbers.UnionWith(slots.Values.Select(slot => (slot.ChargerId, slot.EvseId)));
        foreach ((int place, Vehicle vehicle) in present.Where(each => !slots.ContainsKey(each.Vehicle.Id)))
        {
            ProfileSlot? before = old.GetValueOrDefault(vehicle.Id);
            int evse =
                vehicle.EvseId ?? Enumerable.Range(place + 1, int.MaxValue - place - 1).First(n => numbers.Add((vehicle.ChargerId, n)));
            int level =
                Enumerable.Range(0, int.MaxValue).Prepend(before?.StackLevel ?? 0).First(n => levels.Add((vehicle.ChargerId, evse, n)));
            slots[vehicle.Id] = new ProfileSlot(vehicle.Id, before?.ProfileId ?? newId(place), level, vehicle.ChargerId, evse);
        }

        // A clear is repeated until the instance has left its moment behind, in case a plan in between was never sent.
        IEnumerable<ClearedSlot> earlier = Cleared.Where(cleared => cleared.Since >= lot.Instance.Start);
        return new Handover(now, [.. present.Select(each => slots[each.Vehicle.Id])], [.. earlier, .. gone], NextProfileId);
    }
}
