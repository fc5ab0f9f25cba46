using System.Runtime.CompilerServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// One vehicle's Lagrangian subproblem. With power, degradation and the energy band priced, each window has a
/// closed-form best discharge, and the best set of windows is a <see cref="ShortestPath"/> through the stay. Whatever the
/// multipliers, the path's cost is a valid term of a lower bound.
/// </summary>
internal sealed class Pricing
{
    private readonly Visit _visit;
    private readonly double _perPpm;
    private readonly double _affordableDepth;
    private readonly double _leastDepthMarginal;
    private readonly double _leastDepthCost;

    // By period: the cost of a kWh discharged, of charging freely, and of charging at least the resume power.
    private readonly double[] _discharge;
    private readonly double[] _free;
    private readonly double[] _resume;

    // Running sums over edges of the band's duals, and of those times the band.
    private readonly double[] _high;
    private readonly double[] _low;
    private readonly double[] _band;
    private readonly int[] _order;
    private readonly int _mostFilled;

    /// <param name="visit">The vehicle.</param>
    /// <param name="duals">The multipliers of its own rules.</param>
    /// <param name="perKw">What a kW costs in each of its periods.</param>
    /// <param name="prices">The prices of degradation and discharge.</param>
    /// <param name="own">Its own cost.</param>
    /// <param name="budgetPpm">No window can cost more.</param>
    public Pricing(Visit visit, OwnMultipliers duals, double[] perKw, Prices prices, OwnCost own, double budgetPpm)
    {
        int n = visit.Periods;
        (_visit, _perPpm) = (visit, prices.PerPpm + own.PerPpm + duals.Cap);
        _affordableDepth = visit.CanDischarge ? visit.Wear.DepthCosting(Math.Min(budgetPpm, visit.CapPpm)) : -1;
        _leastDepthMarginal = _perPpm * visit.Wear.MarginalPpm(visit.LeastDepth);
        _leastDepthCost = _perPpm * visit.Wear.Ppm(visit.LeastDepth);
        (_discharge, _free, _resume, _order) = (new double[n], new double[n], new double[n], new int[n]);
        (_high, _low, _band) = (new double[n + 2], new double[n + 2], new double[n + 2]);

        double plainHigh = MasterBlock.StrengthensHighRow(visit, n) ? 0 : duals.High[n];
        for (int edge = 1; edge <= n; edge++)
        {
            (double high, double low) = (duals.High[edge] - (edge == n ? plainHigh : 0), duals.Low[edge]);
            (_high[edge + 1], _low[edge + 1]) = (_high[edge] + high, _low[edge] + low);
            _band[edge + 1] = _band[edge] + (high * visit.High[edge]) - (low * visit.Low[edge]);
        }

        // Rows that are not strengthened price a period's change alike in both directions.
        double onLaterEnergies = plainHigh, plainLimits = plainHigh * visit.High[n];
        for (int t = n - 1; t >= 0; t--)
        {
            double stepDual = duals.StepLimits[t];
            onLaterEnergies += stepDual * visit.Rules.StepLimits[t]?.Slope ?? 0;
            plainLimits += stepDual * visit.Rules.StepLimits[t]?.Kwh ?? 0;
            double plain = onLaterEnergies + stepDual + (own.PerKwh?[t] ?? 0);
            double charge = (perKw[t] * visit.ChargeKwPerKwh) + plain + (_high[n + 1] - _high[t + 1]) - (_low[n + 1] - _low[t + 1]);
            _discharge[t] = (prices.PerDischargedKwh * visit.DischargeEfficiency) - (perKw[t] * visit.DischargeKwPerKwh) - plain;
            _free[t] = Math.Min(0, charge) * visit.MostGain[t];
            _resume[t] = charge > 0 ? charge * visit.ResumeGain : _free[t];
        }

        _mostFilled = MostFilled();
        Constant = -_band[n + 1] - plainLimits - (duals.Cap > 0 ? duals.Cap * visit.CapPpm : 0);
    }

    /// <summary>What every path costs besides its windows and the periods outside them.</summary>
    public double Constant { get; }

    public double Outside(int period) => _free[period];

    /// <summary>The Lagrangian cost of a pattern with the best powers for it.</summary>
    public double Cost(Pattern pattern)
    {
        double cost = Constant + _free.Sum();
        foreach (Window window in pattern.Windows)
        {
            for (int t = window.First; t <= window.Last; t++)
            {
                Insert(t, t - window.First);
                cost -= _free[t];
            }

            cost += Fill(window, []) + (window.Last + 1 < _visit.Periods ? _resume[window.Last + 1] - _free[window.Last + 1] : 0);
        }

        return cost;
    }

    /// <summary>The window with its best discharge.</summary>
    public WindowColumn Column(Window window)
    {
        for (int t = window.First; t <= window.Last; t++)
        {
            Insert(t, t - window.First);
        }

        double[] loss = new double[window.Last - window.First + 1];
        Fill(window, loss);
        return new WindowColumn(window, loss);
    }

    /// <summary>
    /// No window starts later and costs less than charging through it. Each term is taken at its own best, which clears most of a lot.
    /// </summary>
    public int LastPayingStart()
    {
        (int n, double band) = (_visit.Periods, 0);
        (double highest, double lowest) = (_visit.High[0], _visit.Low[n]);
        for (int edge = 0; edge <= n; edge++)
        {
            (highest, lowest) = (Math.Max(highest, _visit.High[edge]), Math.Min(lowest, _visit.Low[n - edge]));
            band += (_high[edge + 1] - _high[edge]) * (_visit.High[edge] - highest);
            band += (_low[n - edge + 1] - _low[n - edge]) * (lowest - _visit.Low[n - edge]);
        }

        double Least(double price)
        {
            double depth = Math.Max(_visit.LeastDepth, Math.Min(PayingDepth(price), _visit.High.Max() - _visit.Low.Min()));
            return band + (price * depth) + (_perPpm * _visit.Wear.Ppm(depth));
        }

        (int first, double cheapest) = (n - 1, double.PositiveInfinity);
        for (; first >= 0; first--)
        {
            double price = _discharge[first] + (_low[^1] - _low[first]) - (_high[^1] - _high[first + 2]);
            if (price < cheapest && Least(cheapest = price) < 0)
            {
                break;
            }
        }

        return first;
    }

    /// <summary>Sets, by last period, what each window from one period costs with the period that it resumes in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PriceWindowsFrom(int first, bool?[] inWindow, Span<double> costs)
    {
        int n = _visit.Periods;
        for (int last = first; last < n && inWindow[last] != false && _affordableDepth >= _visit.LeastDepth - Pattern.RoundingKwh; last++)
        {
            Insert(last, last - first);
            if (Pattern.CanEnd(_visit, last) && (last + 1 == n || inWindow[last + 1] != true))
            {
                costs[last] = Fill(new Window(first, last), []) + (last + 1 < n ? _resume[last + 1] : 0);
            }
        }
    }

    /// <summary>Adds a period to the first entries of the order, which is by the cost of discharging.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(int period, int count)
    {
        (int[] order, double[] costs) = (_order, _discharge);
        for (count = Math.Min(count, _mostFilled); count > 0 && costs[order[count - 1]] > costs[period]; count--)
        {
            order[count] = order[count - 1];
        }

        order[count] = period;
    }

    /// <summary>
    /// The most periods that any window fills. It stops at the depth that it can afford, or where its marginal wear passes the best price.
    /// </summary>
    private int MostFilled()
    {
        double left = Math.Min(_affordableDepth, Math.Max(PayingDepth(_discharge.Min() - _high[^1]), _visit.LeastDepth));
        return 1 + _visit.MostLoss.Order().Count(loss => (left -= loss) >= 0);
    }

    /// <summary>The depth at which the marginal wear meets what a kWh earns. Where wear is free, there is none.</summary>
    private double PayingDepth(double costPerKwh) =>
        costPerKwh >= 0 ? 0 : _perPpm > 0 ? _visit.Wear.DepthAtMarginal(-costPerKwh / _perPpm) : double.PositiveInfinity;

    /// <summary>Fills the periods, cheapest first, until the marginal Φ meets their price, and at least to the least depth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Fill(Window window, Span<double> loss)
    {
        (int first, int after) = (window.First, window.Last + 1);
        double least = _visit.LeastDepth, most = Math.Min(_affordableDepth, _visit.High[first] - _visit.Low[after]);
        if (most < least - Pattern.RoundingKwh)
        {
            return double.PositiveInfinity;
        }

        double shift = (_low[^1] - _low[first]) - (_high[^1] - _high[after + 1]);
        double cost = _band[after + 1] - _band[first]
            - (_visit.High[first] * (_high[after + 1] - _high[first])) + (_visit.Low[after] * (_low[after + 1] - _low[first]));
        double depth = 0;
        for (int k = 0; k < Math.Min(after - first, _mostFilled) && depth < most; k++)
        {
            int t = _order[k];
            double price = _discharge[t] + shift, full = Math.Min(depth + _visit.MostLoss[t], most);
            double reached = full <= least ? full
                : -price <= _leastDepthMarginal ? Math.Max(depth, least)
                : _perPpm * _visit.Wear.MarginalPpm(full) <= -price ? full
                : Math.Clamp(_visit.Wear.DepthAtMarginal(-price / _perPpm), Math.Min(Math.Max(depth, least), full), full);
            cost += price * (reached - depth);
            if (!loss.IsEmpty)
            {
                loss[t - first] = reached - depth;
            }

            depth = reached;
            if (reached < full)
            {
                break;
            }
        }

        return depth < least - Pattern.RoundingKwh ? double.PositiveInfinity
            : cost + (depth == least ? _leastDepthCost : _perPpm * _visit.Wear.Ppm(depth));
    }
}
