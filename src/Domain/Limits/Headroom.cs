namespace V2GService.Domain;

/// <summary>What each limit carries at every instant, as vehicles are given their powers one after another.</summary>
internal sealed class Headroom(LimitTree tree)
{
    private readonly Dictionary<(int Limit, int Period), Steps> _loads = [];
    private readonly Dictionary<Stay, (int Limit, double Weight)[]> _above = [];

    public static Headroom Of(Lot lot, Schedule schedule)
    {
        Headroom carried = new(lot.Limits);
        foreach ((Stay stay, PowerProfile profile) in lot.Stays.Zip(schedule.Vehicles))
        {
            for (int t = profile.First; t < profile.End; t++)
            {
                carried.Add(stay, t, profile[t]);
            }
        }

        return carried;
    }

    /// <summary>Adds a vehicle's mean power of a period. It draws that divided by its presence while it is plugged in.</summary>
    public void Add(Stay stay, int period, double kw)
    {
        double presence = stay.Presence(period);
        if (kw == 0 || presence == 0)
        {
            return;
        }

        foreach ((int limit, double weight) in LimitsAbove(stay))
        {
            Steps steps = _loads.GetValueOrDefault((limit, period)) ?? (_loads[(limit, period)] = new Steps(period));
            foreach ((double from, double until) in stay.PluggedDuring(period))
            {
                steps.Add(from, until, weight * kw / presence);
            }
        }
    }

    /// <summary>The most mean power that a vehicle can still draw (+1) or feed (−1) in a period, and the limit that says so.</summary>
    public (double Kw, Limit? Tightest) Spare(Stay stay, int period, int sign = 1)
    {
        (double least, Limit? tightest) = (double.PositiveInfinity, null);

        // Solar is curtailed for a whole period and on every line. Charging saves none of that unless it is as even.
        double curtailedKw = sign > 0 ? tree.CurtailedAloneKw(period) : 0;
        curtailedKw = curtailedKw > 0 && stay.Presence(period) == 1 && tree.WithLines(LimitTree.Site).Count() == 1 ? 0 : curtailedKw;
        foreach ((int limit, double weight) in LimitsAbove(stay))
        {
            foreach ((double from, double until) in stay.PluggedDuring(period))
            {
                double room = tree.All[limit].RoomKw(period, sign, tree.CarriesSolar(limit) ? curtailedKw : 0);
                double spare = (room - MostKw(limit, period, sign, from, until)) / weight;
                (least, tightest) = spare < least ? (spare, tree.All[limit]) : (least, tightest);
            }
        }

        return (tightest is null ? least : Math.Max(0, least) * stay.Presence(period), tightest);
    }

    /// <summary>The most that the vehicles draw (+1) or feed (−1) through a limit that is set, at any instant of an interval.</summary>
    public double MostKw(int limit, int period, int sign, double from, double until) =>
        _loads.GetValueOrDefault((limit, period))?.Most(from, until, sign) ?? 0;

    private (int Limit, double Weight)[] LimitsAbove(Stay stay) =>
        _above.GetValueOrDefault(stay) ?? (_above[stay] = [.. tree.Carrying(stay.Vehicle)]);

    /// <summary>A step function over one period.</summary>
    private sealed class Steps(int period)
    {
        private readonly List<double> _starts = [period];
        private readonly List<double> _kw = [0];

        public void Add(double from, double until, double kw)
        {
            int first = SplitAt(from);
            int end = until < period + 1 ? SplitAt(until) : _starts.Count;
            for (int i = first; i < end; i++)
            {
                _kw[i] += kw;
            }
        }

        public double Most(double from, double until, int sign)
        {
            double most = double.NegativeInfinity;
            for (int i = StepAt(from); i < _starts.Count && _starts[i] < until; i++)
            {
                most = Math.Max(most, sign * _kw[i]);
            }

            return most;
        }

        private int StepAt(double instant)
        {
            int found = _starts.BinarySearch(instant);
            return found >= 0 ? found : ~found - 1;
        }

        private int SplitAt(double instant)
        {
            int step = StepAt(instant);
            if (_starts[step] == instant)
            {
                return step;
            }

            _starts.Insert(step + 1, instant);
            _kw.Insert(step + 1, _kw[step]);
            return step + 1;
        }
    }
}
