using System.Collections.Immutable;

namespace V2GService.Optimization.Questions;

/// <summary>A lot with copies of some of its vehicles, added in turn. A vehicle's turn is as many copies as its count.</summary>
internal sealed class GrowingFleet
{
    /// <summary>A copy's id keeps this much of its original's, which leaves room for its number.</summary>
    private const int LongestStem = 150;

    /// <summary>Powers that differ by no more than this are the same.</summary>
    private const double RoundingKw = 1e-6;

    private readonly Lot _today;
    private readonly Dictionary<string, Vehicle> _byId;
    private readonly ILookup<string, double> _lackingAnywayKwh;

    public GrowingFleet(Lot today, ImmutableArray<string>? like)
    {
        (_today, _byId) = (today, today.Instance.Vehicles.ToDictionary(vehicle => vehicle.Id));
        Originals = like is { } ids ? [.. ids.Select(id => _byId[id])] : today.Instance.Vehicles;
        _lackingAnywayKwh = Uncontrolled.For(WithoutLimits(today)).Shortfalls.ToLookup(each => each.VehicleId, each => each.MissingKwh);
    }

    public ImmutableArray<Vehicle> Originals { get; }

    public Lot With(int copies) => copies == 0
        ? _today
        : Variant.Of(
            _today.Instance with { Vehicles = [.. _today.Instance.Vehicles, .. Turns(copies).Select(Copy)] },
            FormattableString.Invariant($"with {copies} more"));

    /// <summary>What so many copies would lack with no limit at all, as when a stay is too short.</summary>
    public double LackingAnywayKwh(int copies) => Turns(copies).Sum(turn => turn.Count * _lackingAnywayKwh[turn.Original.Id].Sum());

    /// <summary>Whether no limit holds back any vehicle that charges at full power from its arrival.</summary>
    public bool FitsUncontrolled(int copies)
    {
        Lot lot = With(copies);
        return Uncontrolled.For(lot).Vehicles.Zip(Uncontrolled.For(WithoutLimits(lot)).Vehicles)
            .All(pair => pair.First.Kw.Zip(pair.Second.Kw).All(kw => Math.Abs(kw.First - kw.Second) <= RoundingKw));
    }

    private static Lot WithoutLimits(Lot lot) => Lot.From(lot.Instance with
    {
        Site = null,
        Station = lot.Instance.Station with { ImportLimitKw = null, MaxAmps = null, TimedLimits = null },
        Circuits = [.. (lot.Instance.Circuits ?? []).Select(circuit => new Circuit { Id = circuit.Id })],
    });

    private IEnumerable<(Vehicle Original, int Count)> Turns(int copies)
    {
        for (int turn = 0; copies > 0; turn++)
        {
            Vehicle original = Originals[turn % Originals.Length];
            yield return (original, Math.Min(copies, original.Count ?? 1));
            copies -= original.Count ?? 1;
        }
    }

    /// <summary>It has a charger of its own, whose names are not known.</summary>
    private Vehicle Copy((Vehicle Original, int Count) turn, int copy)
    {
        (Vehicle original, int? count) = (turn.Original, turn.Original.Count is null ? null : turn.Count);
        string stem = original.Id.Length > LongestStem ? "vehicle" : original.Id;
        string id = Enumerable.InfiniteSequence(0, 1)
            .Select(clashes => FormattableString.Invariant($"{stem} (copy {copy + 1}{(clashes > 0 ? $".{clashes}" : "")})"))
            .First(name => !_byId.ContainsKey(name));
        return original with { Id = id, Count = count, EvseId = null, ChargerId = null, TransactionId = null };
    }
}
