using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Switching;

/// <summary>
/// All that ties vehicles together, as costs that one vehicle can weigh alone: the prices of a convex solution, plus a square on how
/// far the fleet now strays from that solution. So each vehicle makes up for what the others' least powers have left over.
/// </summary>
internal sealed class AugmentedLagrangian
{
    /// <summary>Passing a hard limit costs this many times what missing a whole battery's energy does.</summary>
    private const double WallOverMissing = 10;

    /// <summary>A row that asks for relief has a lower wall, or a vehicle would pass its own limit to give what another could.</summary>
    private const double ReliefWallShare = 0.01;

    /// <summary>The budget's price doubles when it is passed by this share, and by no less than one least cycle.</summary>
    private const double BudgetLeeway = 0.1;

    /// <summary>With no least powers, stiffness goes by this share of full power.</summary>
    private const double UsualLeastShare = 0.25;

    private static readonly Penalty Free = new() { Stiffness = 1 };

    private readonly ModeProblem _modes;
    private readonly Problem _problem;
    private readonly LoadSum[] _loadSums;
    private readonly Penalty[] _sums;
    private readonly Penalty[] _rows;
    private readonly List<(int Sum, double Coefficient)>[] _sumsIn;
    private readonly Dictionary<int, Corner> _corners;
    private readonly double[] _fleetKw;
    private Penalty _budget;

    /// <param name="modes">The problem.</param>
    /// <param name="guide">Where the fleet stands, and the prices there.</param>
    /// <param name="stiffness">At 1, squares are the objective's own, and one least power too many about doubles a price.</param>
    public AugmentedLagrangian(ModeProblem modes, Guide guide, double stiffness)
    {
        (_modes, _problem) = (modes, modes.Problem);
        ObjectiveTerms terms = modes.Terms;
        double[] fleetKw = _fleetKw = _problem.FleetKw(guide.Changes), loads = _problem.RowLoads(guide.Changes);
        _corners = terms.Corners.ToDictionary(corner => corner.Period);
        double leastKw = _problem.HasLeastPowers
            ? _problem.Visits.Where(visit => visit.HasLeastPower).Average(LeastKw)
            : UsualLeastShare * _problem.Visits.Average(visit => visit.StepKwh * visit.ChargeKwPerKwh);
        double typicalPerKw = modes.Spread / _problem.DrawKw.Zip(_problem.FeedKw, Math.Max).Sum();
        _loadSums = [.. terms.Squares.Select(square => square.Sum), .. terms.Maxima.SelectMany(maximum => maximum.Pieces)];
        List<Penalty> sums = [.. terms.Squares.Select(square => new Penalty
        {
            Multiplier = 2 * square.Weight * (square.Sum.Offset + square.Sum.FleetPart(fleetKw)),
            Stiffness = 2 * square.Weight * stiffness,
            LeastSlope = double.NegativeInfinity,
            MostSlope = double.PositiveInfinity,
        })];
        foreach (Maximum maximum in terms.Maxima)
        {
            // A lone piece has its kink at the floor. Several share a height, which no one vehicle can move.
            double level = maximum.Pieces.Length == 1 ? maximum.Floor : ObjectiveTerms.Height(maximum, fleetKw);
            foreach (LoadSum piece in maximum.Pieces)
            {
                sums.Add(new Penalty
                {
                    Excess = piece.Offset + piece.FleetPart(fleetKw) - level,
                    Multiplier = Math.Min(guide.Prices.PieceDuals[sums.Count - terms.Squares.Count], maximum.Price),
                    Stiffness = stiffness * maximum.Price / Math.Sqrt(maximum.Pieces.Length) / leastKw,
                    MostSlope = maximum.Price,
                });
            }
        }

        _sums = [.. sums];
        _rows = [.. _problem.Shared.Rows.Select((row, j) => Limit(
            loads[j] - row.Kw - (SharedRows.LoosenedKw / 2), guide.Prices.RowDuals[j], stiffness * typicalPerKw / leastKw))];
        _sumsIn = [.. fleetKw.Select(_ => new List<(int, double)>())];
        foreach ((int k, LoadSum sum) in _loadSums.Index())
        {
            Array.ForEach(sum.Periods, term => _sumsIn[term.Variable].Add((k, term.Coefficient)));
        }

        double leeway = Math.Max(BudgetLeeway * modes.FreePpm, _problem.Visits.Max(visit => visit.Wear.Ppm(visit.LeastCycle.Kwh)));
        double perPpm = Math.Max(guide.Prices.PerPpm, modes.TypicalPerPpm);
        double ppm = _problem.Visits.Zip(guide.Changes, PpmOf).Sum();
        _budget = modes.LimitsWear
            ? Limit(ppm - modes.FreePpm, guide.Prices.PerPpm, stiffness * perPpm / leeway)
            : Free;
    }

    /// <summary>Takes one vehicle's changes out, and puts others in their place.</summary>
    public void Replace(Visit visit, double[] before, double[] after)
    {
        for (int t = 0; t < visit.Periods; t++)
        {
            double kw = visit.PowerKw(after[t]) - visit.PowerKw(before[t]);
            _fleetKw[visit.First + t] += kw;
            foreach ((int k, double coefficient) in _sumsIn[visit.First + t])
            {
                _sums[k].Excess += coefficient * kw;
            }
        }

        foreach (RowSpan span in _problem.Shared.Spans[visit.Index])
        {
            double kw = span.Weight * (visit.PowerKw(after[span.Period]) - visit.PowerKw(before[span.Period]));
            for (int row = span.From; row < span.End; row++)
            {
                _rows[row].Excess += kw;
            }
        }

        _budget.Excess += _modes.LimitsWear ? PpmOf(visit, after) - PpmOf(visit, before) : 0;
    }

    /// <summary>The method of multipliers: limits that are still passed become dearer, and all become stiffer.</summary>
    /// <param name="factor">By how much.</param>
    /// <param name="isHard">Whether a vehicle would now sooner miss its promise than pass a limit or the budget.</param>
    public void Tighten(double factor, bool isHard)
    {
        double fullKwh = _problem.Visits.Max(visit => visit.High.Max() + visit.StepKwh);
        double wall = isHard ? WallOverMissing * _modes.MissingPerKwh * fullKwh : 0;
        void Raise(ref Penalty limit, double height) =>
            (limit.Multiplier, limit.Stiffness, limit.Wall) = (limit.Slope, factor * limit.Stiffness, height);
        Raise(ref _budget, wall);
        foreach ((int j, SharedRow row) in _problem.Shared.Rows.Index())
        {
            Raise(ref _rows[j], row.Kw < 0 ? ReliefWallShare * wall : wall);
        }
    }

    /// <summary>What a visit's other choices would cost, with all other vehicles as they are.</summary>
    public VehicleCosts CostsFor(Visit visit, double[] changes)
    {
        OwnCost own = _modes.Terms.Own[visit.Index];
        var periods = new PeriodCosts[visit.Periods];
        ILookup<int, RowSpan> spans = _problem.Shared.Spans[visit.Index].ToLookup(span => span.Period);
        for (int t = 0; t < periods.Length; t++)
        {
            (int period, double nowKw) = (visit.First + t, visit.PowerKw(changes[t]));
            (Penalty, double)[] penalties =
            [
                .. _sumsIn[period].Select(entry => (_sums[entry.Sum], entry.Coefficient)),
                .. spans[t].Select(span => (Tightest(span), span.Weight)),
                .. visit.Initial.PlannedKw is { } planned ? [(TowardPlan(nowKw - planned[t]), 1)] : Array.Empty<(Penalty, double)>(),
            ];
            double perKw = _modes.Terms.PerKw[period] + _modes.TiePerKw(visit, t);
            periods[t] = new PeriodCosts(nowKw, perKw, penalties, t > 0 ? CrossStiffness(period) : 0)
            {
                PerKwh = own.PerKwh?[t] ?? 0,
                Corner = _corners.GetValueOrDefault(period),
                OthersKw = _fleetKw[period] - nowKw,
            };
        }

        Penalty wear = _modes.LimitsWear ? _budget with { Excess = _budget.Excess - PpmOf(visit, changes) } : Free;
        (wear.Multiplier, wear.LeastSlope, wear.MostSlope) = (wear.Multiplier + own.PerPpm, own.PerPpm, wear.MostSlope + own.PerPpm);
        return new VehicleCosts(periods, wear);
    }

    private static double LeastKw(Visit visit) => Math.Max(visit.Initial.Stay.LeastChargeKw, visit.Initial.Stay.LeastDischargeKw);

    private static Penalty Limit(double excess, double multiplier, double stiffness) =>
        new() { Excess = excess, Multiplier = multiplier, Stiffness = stiffness, MostSlope = double.PositiveInfinity };

    private Penalty TowardPlan(double awayKw) => new()
    {
        Excess = awayKw,
        Stiffness = 2 * _modes.PerSquaredKw,
        LeastSlope = double.NegativeInfinity,
        MostSlope = double.PositiveInfinity,
    };

    /// <summary>A draft's shallow cycles count as the relaxation counts them, so that there is room for whole ones.</summary>
    private double PpmOf(Visit visit, double[] changes) => visit.Depths(changes, _modes.Model).Sum(visit.LeastCycle.RelaxedPpm)
        - (_modes.Model == DegradationModel.Rainflow ? visit.OpenPpm : 0);

    /// <summary>A span's rows as one, with the least room and all of their multipliers.</summary>
    private Penalty Tightest(RowSpan span)
    {
        Penalty all = _rows[span.From];
        foreach (Penalty row in _rows.AsSpan((span.From + 1)..span.End))
        {
            (all.Excess, all.Multiplier) = (Math.Max(all.Excess, row.Excess), all.Multiplier + row.Multiplier);
        }

        return all;
    }

    /// <summary>The squares' term in the product of a period's power and that of the period before.</summary>
    private double CrossStiffness(int period) => _sumsIn[period]
        .Where(entry => entry.Sum < _modes.Terms.Squares.Count)
        .Sum(entry => _sums[entry.Sum].Stiffness * entry.Coefficient
            * _loadSums[entry.Sum].Periods.Where(term => term.Variable == period - 1).Sum(term => term.Coefficient));
}

/// <summary>A convex solution that a rounding keeps near, with its prices.</summary>
internal sealed record Guide(double[][] Changes, Prices Prices);

/// <summary>What one vehicle's choices cost.</summary>
/// <param name="Periods">By period of its stay.</param>
/// <param name="Budget">What its degradation costs, beside that of the rest of the fleet.</param>
internal sealed record VehicleCosts(PeriodCosts[] Periods, Penalty Budget);

/// <summary>What a vehicle's power costs in one period.</summary>
/// <param name="NowKw">The power that the penalties include.</param>
/// <param name="PerKw">The linear cost.</param>
/// <param name="Penalties">Each with the weight of a kW in its sum.</param>
/// <param name="CrossStiffness">The cost of the product of this period's change from its NowKw and that of the period before.</param>
internal sealed record PeriodCosts(double NowKw, double PerKw, (Penalty Penalty, double Weight)[] Penalties, double CrossStiffness)
{
    /// <summary>Its own cost of a kWh that the battery gains.</summary>
    public double PerKwh { get; init; }

    /// <summary>The period's, or one with no price.</summary>
    public Corner Corner { get; init; }

    /// <summary>The power of the rest of the fleet.</summary>
    public double OthersKw { get; init; }

    public double CostAt(double kw)
    {
        double cost = (PerKw * kw) + Corner.Excess(OthersKw + kw);
        foreach (ref readonly (Penalty Penalty, double Weight) entry in Penalties.AsSpan())
        {
            cost += entry.Penalty.CostAfter(entry.Weight * (kw - NowKw));
        }

        return cost;
    }
}
