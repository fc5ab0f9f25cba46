using V2GService.Infrastructure.Import.Records;
using static System.FormattableString;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Turns logged stays into vehicles, assuming what the log lacks in keeping with what was delivered, and saying so.</summary>
internal sealed class FleetBuilder(ImportContext context)
{
    /// <summary>One phase at 32 A, a common workplace charger.</summary>
    public const double UsualChargeKw = 7.4;

    /// <summary>A mid-sized car that comes in fairly empty.</summary>
    private const double UsualCapacityKwh = 60, UsualArrivalShare = 0.3;

    /// <summary>States of charge are logged in whole per cent, so a smaller rise says little about the battery's size.</summary>
    private const double LeastTellingRise = 0.05;

    /// <summary>In making room for the energy: an unknown charge on arrival is low, and a known one leaves some room.</summary>
    private const double LowArrivalShare = 0.1, LeastRoomShare = 0.05;

    /// <summary>Keeps the noise of a division from rounding a size up by a tenth.</summary>
    private const double RoundingNoise = 1e-6;

    /// <summary>Leaves room, within a vehicle id's limit, for the number that tells repeats apart.</summary>
    private const int LongestId = 180;

    private readonly ImportRequest _request = context.Request;
    private readonly HashSet<string> _ids = [];
    private readonly Dictionary<string, int> _repeats = [];

    public Vehicle Build(LoggedStay stay, int index)
    {
        string id = UniqueId(stay.Id, index);
        List<(VehicleValue, double)> assumed = [];

        // Only a vehicle with a roster or a target comes here with no energy, and those are its need.
        double requested = stay.Requested ?? stay.Delivered ?? 0;
        double energy = Math.Max(requested, stay.Delivered ?? 0);

        // Back offices write 0% for a state of charge that they do not know.
        double? startShare = stay.StartShare > 0 ? stay.StartShare : _request.ArrivalShare;
        double? knownCapacity = stay.Capacity > 0 ? stay.Capacity : _request.CapacityKwh;
        double capacity = knownCapacity ?? Assume(Capacity(stay, startShare, energy), VehicleValue.Capacity, assumed);
        double held = stay.StartKwh ?? (startShare * capacity)
            ?? Assume(ArrivalKwh(stay, capacity, energy), VehicleValue.ArrivalCharge, assumed);
        double? power = ChargeKw(stay, requested, assumed);
        if ((stay.Requested ?? stay.Delivered) is null && stay.Needs.Target is { } target)
        {
            requested = Math.Max(0, Math.Min(target.KwhOf(capacity), capacity) - held);
        }

        double? least = power < _request.MinChargeKw ? Assume(power.Value, VehicleValue.LeastPower, assumed) : null;
        if (assumed.Count > 0)
        {
            context.Note(null, new VehicleAssumed(index, id, [.. assumed]));
        }

        if (stay.Arrival < context.Start)
        {
            double share = (stay.Departure - context.Start) / (stay.Departure - stay.Arrival);
            (held, requested) = (held + ((1 - share) * requested), share * requested);
            context.Note(null, new RequestScaled(index, id, share));
        }

        Vehicle vehicle = new()
        {
            Id = id,
            Arrival = stay.Arrival,
            Departure = stay.Departure,
            CapacityKwh = capacity,
            ArrivalKwh = Math.Min(Rounding.Amount(held), capacity),
            RequestedKwh = Rounding.Amount(requested),
            MinKwh = Math.Min(Rounding.Amount(_request.ReserveShare * capacity), capacity),
            MaxChargeKw = power,
            MinChargeKw = least,
            Trips = stay.Trips?.Count > 0 ? [.. stay.Trips] : null,
            CircuitId = stay.Circuit,
            EvseId = stay.Evse,
        };
        return VehicleNeeds.Add(vehicle, index, stay.Needs, context);
    }

    private static double Assume(double value, VehicleValue what, List<(VehicleValue, double)> assumed)
    {
        assumed.Add((what, value));
        return value;
    }

    /// <summary>From the rise in the state of charge if that is large enough; always with room for the energy, trips and needs.</summary>
    private double Capacity(LoggedStay stay, double? startShare, double energy)
    {
        double? rise = stay.EndShare - stay.StartShare;
        double? measured = stay.StartShare > 0 && rise >= LeastTellingRise && stay.Delivered > 0 ? stay.Delivered / rise : null;
        double needed = stay.StartKwh + energy ?? energy / Math.Max(1 - (startShare ?? LowArrivalShare), LeastRoomShare);
        double longestTrip = (stay.Trips ?? []).Select(trip => trip.Kwh).DefaultIfEmpty().Max();
        needed = Math.Max(needed, longestTrip / Math.Max(1 - _request.ReserveShare - LowArrivalShare, LeastRoomShare));
        needed = new[] { stay.Needs.Ready, stay.Needs.Target }.Select(level => level?.KwhOf(0) ?? 0).Append(needed).Max();
        return Math.Ceiling((10 * Math.Max(measured ?? UsualCapacityKwh, needed)) - RoundingNoise) / 10;
    }

    /// <summary>Back from the charge on departure, or else enough for the first trip; always with room for the energy.</summary>
    private double ArrivalKwh(LoggedStay stay, double capacity, double energy)
    {
        double? reckoned = stay.EndShare > 0 ? (stay.EndShare * capacity) - stay.Delivered : null;
        double firstTrip = stay.Trips is [var first, ..] ? Math.Ceiling(first.Kwh + (_request.ReserveShare * capacity)) : 0;
        double held = Math.Clamp(reckoned ?? Math.Max(UsualArrivalShare * capacity, firstTrip), 0, Math.Max(0, capacity - energy));
        return Math.Floor(100 * held) / 100;
    }

    /// <summary>Null where the station's power holds.</summary>
    private double? ChargeKw(LoggedStay stay, double requested, List<(VehicleValue, double)> assumed)
    {
        if (stay.PowerKw >= InstanceRules.LeastKw)
        {
            return stay.PowerKw;
        }

        double hours = (stay.Departure - stay.Arrival).TotalHours;
        double neededKw = Math.Ceiling(10 * (stay.Delivered ?? requested) / hours / _request.ChargeEfficiency) / 10;
        return _request.MaxChargeKw is null && neededKw > UsualChargeKw
            ? Assume(Math.Min(neededKw, InstanceRules.MostPlugKw), VehicleValue.Power, assumed)
            : null;
    }

    private string UniqueId(string logged, int index)
    {
        string stem = logged.Length is > 0 and <= LongestId && !logged.Contains('\0') ? logged : Invariant($"stay-{index + 1}"), id = stem;
        while (!_ids.Add(id))
        {
            id = Invariant($"{stem}-{_repeats[stem] = _repeats.GetValueOrDefault(stem, 1) + 1}");
        }

        return id;
    }
}
