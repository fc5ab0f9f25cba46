using static System.FormattableString;

namespace V2GService.Infrastructure.Import;

/// <summary>Turns logged stays into vehicles, assuming what the log lacks in keeping with what was delivered, and saying so.</summary>
internal sealed class FleetBuilder(ImportContext context)
{
    public const double UsualChargeKw = 7.4;

    private const double UsualCapacityKwh = 60;
    private const double UsualArrivalShare = 0.3;

    private readonly ImportRequest _request = context.Request;
    private readonly HashSet<string> _ids = [];
    private readonly Dictionary<string, int> _repeats = [];

    public Vehicle Build(LoggedStay stay, int index)
    {
        string id = UniqueId(stay.Id, index);
        List<string> assumed = [];
        double requested = stay.Requested ?? stay.Delivered ?? Assume(0, "a request of {0} kWh, as the file has no energy", assumed);
        double energy = Math.Max(requested, stay.Delivered ?? 0);

        // Back offices write 0% for a state of charge that they do not know.
        double? startShare = stay.StartShare > 0 ? stay.StartShare : null;
        double capacity = (stay.Capacity > 0 ? stay.Capacity : _request.CapacityKwh) ?? Assume(Capacity(stay, startShare ?? _request.ArrivalShare, energy), "a battery of {0} kWh", assumed);
        double held = stay.StartKwh ?? (startShare ?? _request.ArrivalShare) * capacity
            ?? Assume(Math.Floor(100 * Math.Clamp((stay.EndShare > 0 ? (stay.EndShare * capacity) - stay.Delivered : null) ?? (UsualArrivalShare * capacity), 0, Math.Max(0, capacity - energy))) / 100, "{0} kWh on arrival", assumed);
        double neededKw = Math.Ceiling(10 * (stay.Delivered ?? requested) / (stay.Departure - stay.Arrival).TotalHours / _request.ChargeEfficiency) / 10;
        double? power = stay.PowerKw >= InstanceRules.LeastKw ? stay.PowerKw
            : _request.MaxChargeKw is null && neededKw > UsualChargeKw ? Assume(Math.Min(neededKw, InstanceRules.MostPlugKw), "charging at {0} kW, as its energy needed", assumed)
            : null;
        if (assumed.Count > 0)
        {
            context.Warnings.Add(new Notice("valueAssumed", $"For {id}, assumed: {string.Join("; ", assumed)}.", $"vehicles[{index}]"));
        }

        if (stay.Arrival < context.Start)
        {
            double share = (stay.Departure - context.Start) / (stay.Departure - stay.Arrival);
            (held, requested) = (held + ((1 - share) * requested), share * requested);
            context.Warnings.Add(new Notice(
                "requestScaled", Invariant($"{id} arrived before the start, so its request is scaled to {100 * share:0.#}% and the rest counts as already charged."), $"vehicles[{index}].requestedKwh"));
        }

        return new Vehicle
        {
            Id = id,
            Arrival = stay.Arrival,
            Departure = stay.Departure,
            CapacityKwh = capacity,
            ArrivalKwh = Math.Min(Math.Round(held, 6), capacity),
            RequestedKwh = Math.Round(requested, 6),
            MinKwh = Math.Min(Math.Round(_request.ReserveShare * capacity, 6), capacity),
            MaxChargeKw = power,
            EvseId = stay.Evse,
        };
    }

    private static double Assume(double value, string what, List<string> assumed)
    {
        assumed.Add(what.Replace("{0}", Faults.Show(value), StringComparison.Ordinal));
        return value;
    }

    /// <summary>From the rise in the state of charge if that is large enough to go by; and always with room for the energy.</summary>
    private static double Capacity(LoggedStay stay, double? startShare, double energy)
    {
        double? measured = stay.StartShare > 0 && stay.EndShare - stay.StartShare >= 0.05 && stay.Delivered > 0 ? stay.Delivered / (stay.EndShare - stay.StartShare) : null;
        double needed = stay.StartKwh + energy ?? energy / Math.Max(1 - (startShare ?? 0.1), 0.05);
        return Math.Ceiling((10 * Math.Max(measured ?? UsualCapacityKwh, needed)) - 1e-6) / 10;
    }

    private string UniqueId(string logged, int index)
    {
        string stem = logged.Length is > 0 and <= 180 && !logged.Contains('\0') ? logged : Invariant($"stay-{index + 1}"), id = stem;
        while (!_ids.Add(id))
        {
            id = Invariant($"{stem}-{_repeats[stem] = _repeats.GetValueOrDefault(stem, 1) + 1}");
        }

        return id;
    }
}
