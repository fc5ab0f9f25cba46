using System.Numerics;
using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>The state of a block that has all of its program's variables. How H is solved is left to the kinds of block.</summary>
internal abstract class VehicleBlock : IVehicleBlock
{
    /// <summary>The number of outputs after the periods'.</summary>
    public const int Totals = 2;

    private readonly double _margin;
    private readonly OwnCost _own;
    private readonly double[] _values;
    private readonly double[] _gradient;
    private Inequality _cap;
    private double _ppmPrice;

    protected VehicleBlock(VehicleProgram program, FleetProgram fleet, double centre, double[]? costGradient = null)
    {
        (Program, Size, _margin, _own) = (program, program.Variables.Length, fleet.Margin, fleet.OwnCostOf(program));
        (_values, Step, _gradient, CostGradient, PpmGradient) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
        (Prices, PowerKw, Curvatures) = (new double[Outputs], new double[program.Visit.Periods], new double[program.Depths.Count]);
        Degrades = program.Hinges is not null || program.Depths.Count > 0;
        for (int j = 0; j < Size; j++)
        {
            _values[j] = program.Variables[j].Start;
            Degrades |= program.Variables[j].Ppm != 0;
        }

        (costGradient ?? _own.Gradient(program, fleet.DischargePrice)).CopyTo(CostGradient, 0);
        double[] slacks = new double[program.Rows.Count];
        double leastSlack = StartingPoint.LeastSlack(fleet, program);
        for (int i = 0; i < slacks.Length; i++)
        {
            slacks[i] = Math.Max(program.Limits[i] - program.Rows.Dot(i, _values), leastSlack);
        }

        Rows = new Inequalities(slacks, centre);
        _cap = HasCap ? new Inequality(program.CapPpm, centre / program.CapPpm) : default;
        if (program.Hinges is { } hinges)
        {
            double perPpm = fleet.Goal.Exchange + _own.PerPpm + _cap.Dual;
            Markers = new MarkerChains(hinges, _values, program.Energies, program.Visit.StepKwh, centre, perPpm);
        }
    }

    public VehicleProgram Program { get; }

    public double[] PowerKw { get; }

    public double[] Prices { get; }

    public Sums Direction { get; set; }

    public double InequalityCount => Rows.Count + (HasCap ? 1 : 0) + MarkerInequalities;

    public double MarkerInequalities => Markers?.Inequalities ?? 0;

    protected int Size { get; }

    protected int Periods => Program.Power.Count;

    protected int Outputs => Periods + Totals;

    protected bool Degrades { get; }

    protected bool HasCap => Degrades && double.IsFinite(Program.CapPpm);

    protected ref Inequality Cap => ref _cap;

    protected Inequalities Rows { get; }

    protected MarkerChains? Markers { get; }

    protected double PpmPrice => _ppmPrice;

    /// <summary>By variable: the right-hand side, and then the direction.</summary>
    protected double[] Step { get; }

    /// <summary>Of the linear part of its own cost, with the price on discharge.</summary>
    protected double[] CostGradient { get; }

    /// <summary>The weight of each power in H, where it is drawn toward a plan.</summary>
    protected double TieCurvature => 2 * _own.PerSquaredKw;

    protected double[] PpmGradient { get; }

    /// <summary>By depth, its weight in H.</summary>
    protected double[] Curvatures { get; }

    public VehicleSolution Solution() => new(_values[..Size], Rows.Duals(), _cap.Dual);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(StepLength step)
    {
        step = Direction.Limit(step, Settings.ShareToBoundary);
        for (int j = 0; j < Size; j++)
        {
            _values[j] += step.Primal * Step[j];
        }

        Program.MeasurePower(_values, PowerKw);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(StepLength step, Workspace work)
    {
        Sums sums = work.Sums;
        step = Direction.Limit(step, Settings.ShareToBoundary);
        _ppmPrice = Prices[^1] + _own.PerPpm + _cap.DualAfter(step);
        double ppm = OwnDegradation();
        for (int j = 0; j < Size; j++)
        {
            _gradient[j] = _ppmPrice * PpmGradient[j];
        }

        AddPriced(Prices, _gradient);
        sums.OwnCost += _own.PerSquaredKw > 0 ? DrawTowardPlan() : 0;
        AdvanceRows(step, work, ref sums);

        double[] residual = work.Vector;
        _gradient.CopyTo(residual, 0);
        ppm += Markers?.Advance(step, _ppmPrice, residual, ref sums) ?? 0;
        ReadOnlySpan<Variable> variables = Program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            sums.ChargeResidual(residual[j], _values[j], variables[j].Least, variables[j].Most);
        }

        sums.Ppm += ppm;
        sums.OwnCost += Dense.Dot(CostGradient, _values, Size) + (_own.PerPpm * ppm);
        AdvanceCap(step, ppm, ref sums);
        work.Sums = sums;
    }

    public abstract void Reduce(Target target, Workspace work);

    public abstract void Expand(Workspace work);

    /// <summary>Sets <see cref="Step"/> to the right-hand side, without the markers' part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void AimRows(Target target, Workspace work)
    {
        (double[] step, double[] gradient) = (Step, _gradient);
        for (int j = 0; j < step.Length; j += Dense.Width)
        {
            (-new Vector<double>(gradient, j)).CopyTo(step, j);
        }

        Rows.Aim(target, work.ByRow);
        Program.Rows.AddAllTo(work.ByRow, step);
    }

    /// <summary>Completes the rows' direction from <see cref="Step"/>.</summary>
    protected void FollowRows(Workspace work, ref Sums sums)
    {
        Program.Rows.Multiply(Step, work.ByRow);
        Rows.Follow(work.ByRow, ref sums);
    }

    /// <summary>Adds Aᵀ·prices, without degradation's part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void AddPriced(double[] prices, double[] vector)
    {
        Program.Power.AddAllTo(prices, vector);
        double costWeight = prices[Periods];
        for (int j = 0; costWeight != 0 && j < Size; j++)
        {
            vector[j] += costWeight * CostGradient[j];
        }
    }

    protected double[] Zeros() => new double[Dense.Pad(Size)];

    /// <summary>Adds the gradient of the squared distance from the plan being followed, and returns what that costs.</summary>
    private double DrawTowardPlan()
    {
        double cost = 0;
        for (int k = 0; k < Periods; k++)
        {
            int t = Program.PowerPeriods[k];
            double away = PowerKw[t] - Program.Visit.Initial.PlannedKw![t];
            Program.Power.AddTo(k, TieCurvature * away, _gradient);
            cost += _own.PerSquaredKw * away * away;
        }

        return cost;
    }

    /// <summary>Degradation apart from the markers'; sets its gradient and its curvatures.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OwnDegradation()
    {
        double ppm = Program.OffsetPpm;
        ReadOnlySpan<Variable> variables = Program.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            PpmGradient[j] = variables[j].Ppm;
            ppm += variables[j].Ppm * _values[j];
        }

        for (int w = 0; w < Program.Depths.Count; w++)
        {
            DepthCost cost = Program.DepthCosts[w];
            double depth = Program.Depths.Dot(w, _values) + cost.OffsetKwh;
            Curvatures[w] = 0;
            if (depth > 0)
            {
                double marginal = cost.Curve.MarginalPpm(depth);
                ppm += marginal * depth / cost.Curve.Exponent;
                Program.Depths.AddTo(w, marginal, PpmGradient);
                Curvatures[w] = _ppmPrice * marginal * (cost.Curve.Exponent - 1) / depth;
            }
        }

        return ppm;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdvanceRows(StepLength step, Workspace work, ref Sums sums)
    {
        ReadOnlySpan<double> limits = Program.Limits;
        double[] byRow = work.ByRow;
        Program.Rows.Multiply(_values, byRow);
        for (int i = 0; i < limits.Length; i++)
        {
            byRow[i] -= limits[i];
        }

        double worst = Rows.Advance(step, byRow, ref sums);
        Program.Rows.AddAllTo(byRow, _gradient);
        sums.Violation = Math.Max(sums.Violation, worst / (Settings.RowViolation * Program.LoosenedKwh));
    }

    private void AdvanceCap(StepLength step, double ppm, ref Sums sums)
    {
        if (HasCap)
        {
            double excess = ppm - (Program.CapPpm * (1 - _margin));
            _cap.Advance(step, excess, ref sums);
            sums.BoundShift += _cap.Dual * (ppm - Program.CapPpm);
            sums.Violation = Math.Max(sums.Violation, excess / (Program.CapPpm * _margin));
        }
    }
}
