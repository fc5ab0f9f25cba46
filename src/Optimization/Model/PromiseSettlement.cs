using System.Collections.Immutable;
using Google.OrTools.Graph;

namespace V2GService.Optimization.Model;

/// <summary>
/// Reduces the promises that cannot be kept, without discharge: the least total missing energy, spread as evenly as
/// possible relative to each promise.
/// </summary>
/// <remarks>
/// Under a station limit, energy flows from vehicles to periods, and the amounts that can be delivered form a
/// polymatroid. Its fairest point comes from the decomposition algorithm: offer every vehicle the same share, and if a
/// maximum flow cannot deliver that, split the vehicles at the minimum cut and settle each side apart.
/// </remarks>
internal sealed class PromiseSettlement
{
    private const double NegligibleKwh = 1e-6;

    private readonly Visit[] _visits;
    private readonly long[] _granted;
    private readonly long[] _wanted;
    private readonly double _unitKwh;
    private readonly CancellationToken _token;

    private PromiseSettlement(Visit[] visits, CancellationToken token)
    {
        (_visits, _token) = (visits, token);
        (_granted, _wanted) = (new long[visits.Length], new long[visits.Length]);
        _unitKwh = Math.Max(1e-10, visits.Sum(visit => visit.MostGain.Sum()) / 1e17);
    }

    /// <summary>Gives every visit its promise and returns the shortfalls.</summary>
    public static ImmutableArray<Shortfall> Settle(Lot lot, Visit[] visits, Commitments? commitments, CancellationToken token)
    {
        double[] alone = [.. visits.Select(visit => Alone(visit, visit.PromisedKwh))];
        double[] settled = lot.ImportLimitKw.Any(double.IsFinite) && visits.Length > 0
            ? new PromiseSettlement(visits, token).ShareStation(lot, commitments)
            : alone;

        List<Shortfall> shortfalls = [];
        foreach ((int i, Visit visit) in visits.Index())
        {
            token.ThrowIfCancellationRequested();
            double needed = visit.PromisedKwh - visit.GainedKwh;
            visit.Promise(Math.Min(needed, settled[i]));
            if (needed - settled[i] > NegligibleKwh)
            {
                ShortfallCause cause = alone[i] - settled[i] > NegligibleKwh ? ShortfallCause.StationLimit
                    : visit.Ceiling <= visit.MostGain.Sum() ? ShortfallCause.BatteryFull
                    : ShortfallCause.StayTooShort;
                shortfalls.Add(new Shortfall(lot.Stays[i].Vehicle.Id, needed - settled[i], cause));
            }
        }

        return [.. shortfalls];
    }

    /// <summary>What a visit can still gain toward a promise with the station to itself.</summary>
    private static double Alone(Visit visit, double promisedKwh) =>
        Math.Clamp(promisedKwh - visit.GainedKwh, 0, Math.Min(visit.MostFinal, visit.MostGain.Sum()));

    private double[] ShareStation(Lot lot, Commitments? commitments)
    {
        double everything = _visits.Sum(visit => visit.MostGain.Sum());
        long[] room = [.. lot.ImportLimitKw.Select(kw => Units(Math.Min(kw / _visits[0].ChargeKwPerKwh, everything)))];
        List<Func<Visit, double>> ranks = commitments is null ? [] :
        [
            visit => Math.Min(visit.PromisedKwh, commitments.PromisedKwh[visit.Index]),
            visit => visit.Index < commitments.RealVehicles ? visit.PromisedKwh : 0,
        ];
        foreach (Func<Visit, double> promise in ranks.Append(visit => visit.PromisedKwh))
        {
            for (int i = 0; i < _visits.Length; i++)
            {
                _wanted[i] = Math.Max(_granted[i], Units(Alone(_visits[i], promise(_visits[i]))));
            }

            Stack<(int[] Group, long[] Room)> open = new([([.. Enumerable.Range(0, _visits.Length)], room)]);
            while (open.TryPop(out (int[] Group, long[] Room) part))
            {
                _token.ThrowIfCancellationRequested();
                Share(part.Group, part.Room).ForEach(open.Push);
            }
        }

        return [.. _granted.Select(units => units * _unitKwh)];
    }

    /// <summary>Settles a group, or returns the two groups into which it splits.</summary>
    private List<(int[] Group, long[] Room)> Share(int[] group, long[] room)
    {
        long[] offers = [.. group.Select(i => _wanted[i])];
        (long[] delivered, _) = Deliver(group, offers, room);
        if (delivered.Sum() < offers.Sum())
        {
            offers = EvenOffers(group, delivered.Sum());
            (delivered, bool[] deprived) = Deliver(group, offers, room);
            int[] behind = [.. group.Where((_, k) => deprived[k])];
            if (behind.Length > 0 && behind.Length < group.Length)
            {
                // The deprived take all that they can reach; the others share what is left.
                long[] left = [.. room];
                foreach (Visit visit in behind.Select(i => _visits[i]))
                {
                    for (int t = 0; t < visit.Periods; t++)
                    {
                        left[visit.First + t] = Math.Max(0, left[visit.First + t] - Units(visit.MostGain[t]));
                    }
                }

                return [(behind, room), ([.. group.Except(behind)], left)];
            }
        }

        foreach ((int i, long units) in group.Zip(delivered))
        {
            _granted[i] = units;
        }

        return [];
    }

    /// <summary>The same share of each promise, within what each already has and can use, adding up to at most the total.</summary>
    private long[] EvenOffers(int[] group, long total)
    {
        long Offer(int i, double share) =>
            Math.Clamp(Units((share * _visits[i].PromisedKwh) - _visits[i].GainedKwh), _granted[i], _wanted[i]);

        (double low, double high) = (-1e3, 1);
        for (int halving = 0; halving < 64; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = group.Sum(i => Offer(i, middle)) <= total ? (middle, high) : (low, middle);
        }

        return [.. group.Select(i => Offer(i, low))];
    }

    /// <summary>A maximum flow, and which vehicles are on the source's side of the minimum cut.</summary>
    private (long[] Delivered, bool[] Deprived) Deliver(int[] group, long[] offers, long[] room)
    {
        int source = group.Length + room.Length;
        int sink = source + 1;
        List<int>[] takers = [.. room.Select(_ => new List<int>())];
        int[] firstArc = new int[group.Length];
        using MaxFlow network = new();
        for (int k = 0; k < group.Length; k++)
        {
            Visit visit = _visits[group[k]];
            firstArc[k] = network.AddArcWithCapacity(source, k, offers[k]);
            for (int t = 0; t < visit.Periods; t++)
            {
                takers[visit.First + t].Add(network.AddArcWithCapacity(k, group.Length + visit.First + t, Units(visit.MostGain[t])));
            }
        }

        for (int t = 0; t < room.Length; t++)
        {
            network.AddArcWithCapacity(group.Length + t, sink, room[t]);
        }

        if (network.Solve(source, sink) is var status && status != MaxFlow.Status.OPTIMAL)
        {
            throw new InvalidOperationException($"Settling the promises ended with status {status}.");
        }

        long[] delivered = [.. firstArc.Select(network.Flow)];
        bool[] deprived = [.. delivered.Zip(offers, (got, offered) => got < offered)];
        bool[] full = new bool[room.Length];
        Stack<int> reached = new(Enumerable.Range(0, group.Length).Where(k => deprived[k]));
        while (reached.TryPop(out int k))
        {
            Visit visit = _visits[group[k]];
            for (int t = 0; t < visit.Periods; t++)
            {
                if (!full[visit.First + t] && network.Flow(firstArc[k] + 1 + t) < Units(visit.MostGain[t]))
                {
                    full[visit.First + t] = true;
                    foreach (int rival in takers[visit.First + t].Where(arc => network.Flow(arc) > 0).Select(network.Tail).Where(other => !deprived[other]))
                    {
                        deprived[rival] = true;
                        reached.Push(rival);
                    }
                }
            }
        }

        return (delivered, deprived);
    }

    private long Units(double kwh) => (long)Math.Floor(kwh / _unitKwh);
}
