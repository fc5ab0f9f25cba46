using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// One vehicle's Lagrangian subproblem. With power, degradation and the energy band priced, each window has a
/// closed-form best discharge, and the best set of windows is a shortest path through the stay. Whatever the
/// multipliers, the path's cost is a valid term of a lower bound.
/// </summary>
internal sealed class Pricing
{
    private readonly Visit _visit;
    private readonly double _perPpm;
    private readonly double _perWindow;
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

    /// <param name="chain">The visit's part of the program that was solved.</param>
    /// <param name="solution">Its multipliers.</param>
    /// <param name="perKw">What a kW costs in each of its periods.</param>
    /// <param name="prices">The prices of degradation and discharge.</param>
    /// <param name="own">Its own cost.</param>
    /// <param name="budgetPpm">No window can cost more.</param>
    /// <param name="count">The prices of limits on the number of windows.</param>
    public Pricing(
        EnergyChain chain,
        VehicleSolution solution,
        double[] perKw,
        Prices prices,
        OwnCost own,
        double budgetPpm,
        (double PerWindow, double Constant) count = default)
    {
        Visit visit = _visit = chain.Program.Visit;
        int n = visit.Periods;
        (_perPpm, _perWindow) = (prices.PerPpm + own.PerPpm + solution.CapDual, count.PerWindow);
        _affordableDepth = visit.CanDischarge ? visit.Wear.DepthCosting(Math.Min(budgetPpm, visit.CapPpm)) : -1;
        _leastDepthMarginal = _perPpm * visit.Wear.MarginalPpm(visit.LeastDepth);
        _leastDepthCost = _perPpm * visit.Wear.Ppm(visit.LeastDepth);
        (_discharge, _free, _resume, _order) = (new double[n], new double[n], new double[n], new int[n]);
        (_high, _low, _band) = (new double[n + 2], new double[n + 2], new double[n + 2]);
        double Dual(int? row) => row is { } index ? solution.RowDuals[index] : 0;

        double plainHigh = MasterBlock.StrengthensHighRow(visit, n) ? 0 : Dual(chain.HighRows[n]);
        for (int edge = 1; edge <= n; edge++)
        {
            (double high, double low) = (Dual(chain.HighRows[edge]) - (edge == n ? plainHigh : 0), Dual(chain.LowRows[edge]));
            (_high[edge + 1], _low[edge + 1]) = (_high[edge] + high, _low[edge] + low);
            _band[edge + 1] = _band[edge] + (high * visit.High[edge]) - (low * visit.Low[edge]);
        }

        // Rows that are not strengthened price a period's change alike in both directions.
        double onLaterEnergies = plainHigh, plainLimits = plainHigh * visit.High[n];
        for (int t = n - 1; t >= 0; t--)
        {
            double stepDual = Dual(chain.LimitRows[t]);
            onLaterEnergies += stepDual * visit.Rules.StepLimits[t]?.Slope ?? 0;
            plainLimits += stepDual * visit.Rules.StepLimits[t]?.Kwh ?? 0;
            double plain = onLaterEnergies + stepDual + (own.PerKwh?[t] ?? 0);
            double charge = (perKw[t] * visit.ChargeKwPerKwh) + plain + (_high[n + 1] - _high[t + 1]) - (_low[n + 1] - _low[t + 1]);
            _discharge[t] = (prices.PerDischargedKwh * visit.DischargeEfficiency) - (perKw[t] * visit.DischargeKwPerKwh) - plain;
            _free[t] = Math.Min(0, charge) * visit.MostGain[t];
            _resume[t] = charge > 0 ? charge * visit.ResumeGain : _free[t];
        }

        Constant = count.Constant - _band[n + 1] - plainLimits - (solution.CapDual > 0 ? solution.CapDual * visit.CapPpm : 0);
    }

    private double Constant { get; }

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
    /// The cost of the shortest path, and for each period the window ending there whose best path is cheapest, with that
    /// path's cost. The shortest path's own windows are among them.
    /// </summary>
    public (double Cost, List<(Window Window, double Cost)> Windows) ShortestPath(Restriction restriction, CancellationToken token)
    {
        int n = _visit.Periods;
        double[] forward = new double[n + 2], backward = new double[n + 2], throughEnd = new double[n], costs = new double[n * n];
        int[] bestFirst = new int[n];
        Array.Fill(forward, double.PositiveInfinity, 1, n + 1);
        Array.Fill(throughEnd, double.PositiveInfinity);
        Array.Fill(costs, double.PositiveInfinity);
        double Outside(int t) => restriction.InWindow[t] == true ? double.PositiveInfinity : _free[t];

        for (int first = 0; first < n; first++)
        {
            token.ThrowIfCancellationRequested();
            forward[first + 1] = Math.Min(forward[first + 1], forward[first] + Outside(first));
            for (int last = first; last < n && restriction.InWindow[last] != false && restriction.Most > 0 && _affordableDepth >= 0; last++)
            {
                Insert(last, last - first);
                if (Pattern.CanEnd(_visit, last) && (last + 1 == n || restriction.InWindow[last + 1] != true))
                {
                    double cost = costs[(first * n) + last] = Fill(new Window(first, last), []) + (last + 1 < n ? _resume[last + 1] : 0);
                    if (forward[first] + cost < throughEnd[last])
                    {
                        (throughEnd[last], bestFirst[last]) = (forward[first] + cost, first);
                        int next = Math.Min(last + 2, n);
                        forward[next] = Math.Min(forward[next], throughEnd[last]);
                    }
                }
            }
        }

        List<(Window, double)> windows = [];
        for (int t = n - 1; t >= 0; t--)
        {
            backward[t] = backward[t + 1] + Outside(t);
            for (int last = t; last < n; last++)
            {
                backward[t] = Math.Min(backward[t], costs[(t * n) + last] + backward[last + 2]);
            }

            if (double.IsFinite(throughEnd[t] + backward[t + 2]))
            {
                windows.Add((new Window(bestFirst[t], t), Constant + throughEnd[t] + backward[t + 2]));
            }
        }

        return (Constant + forward[n], windows);
    }

    /// <summary>Adds a period to the first entries of the order, which is by the cost of discharging.</summary>
    private void Insert(int period, int count)
    {
        for (; count > 0 && _discharge[_order[count - 1]] > _discharge[period]; count--)
        {
            _order[count] = _order[count - 1];
        }

        _order[count] = period;
    }

    /// <summary>Fills the periods, cheapest first, until the marginal Φ meets their price, and at least to the least depth.</summary>
    private double Fill(Window window, Span<double> loss)
    {
        (int first, int after) = (window.First, window.Last + 1);
        double least = _visit.LeastDepth, most = Math.Min(_affordableDepth, _visit.High[first] - _visit.Low[after]);
        if (most < least - Pattern.RoundingKwh)
        {
            return double.PositiveInfinity;
        }

        double shift = (_low[^1] - _low[first]) - (_high[^1] - _high[after + 1]);
        double cost = _perWindow + (_band[after + 1] - _band[first])
            - (_visit.High[first] * (_high[after + 1] - _high[first])) + (_visit.Low[after] * (_low[after + 1] - _low[first]));
        double depth = 0;
        for (int k = 0; k < after - first && depth < most; k++)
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
