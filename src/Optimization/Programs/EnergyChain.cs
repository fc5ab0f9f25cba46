using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Programs;

/// <summary>One link of a chain of energies: the range of its change, the band at its end, and any limit that ties the two.</summary>
internal readonly record struct ChainStep(double Least, double Most, double Low, double High, StepLimit? Limit = null)
{
    public bool IsIdle => Least == 0 && Most == 0;

    public double MostAfter(double before) => Math.Min(before + Most, Limit?.MostAfter(before) ?? double.PositiveInfinity);
}

/// <summary>
/// Eqs. 4–7 as variables and rows: the part that every program of a vehicle has, whatever else it adds. There is one variable for
/// the energy after each step, except that a step which cannot move shares the one before it.
/// </summary>
internal sealed class EnergyChain
{
    private const double RoundingKwh = 1e-9;

    private readonly VehicleProgram _program;
    private readonly ChainStep[] _steps;
    private readonly int[] _variableAt;

    /// <summary>Adds the variables, which must be the program's first.</summary>
    public EnergyChain(VehicleProgram program, ChainStep[] steps, double[]? start = null)
    {
        (_program, _steps) = (program, steps);
        _variableAt = new int[steps.Length + 1];
        _variableAt[0] = -1;
        start ??= Central(steps);
        for (int t = 0; t < steps.Length; t++)
        {
            _variableAt[t + 1] = steps[t].IsIdle ? _variableAt[t] : program.Add(new Variable(steps[t].Low, steps[t].High, start[t]));
        }

        program.Energies = program.Variables.Length;
        (HighRows, LowRows, LimitRows) = (new int?[steps.Length + 1], new int?[steps.Length + 1], new int?[steps.Length]);
    }

    public VehicleProgram Program => _program;

    /// <summary>By edge, the row that keeps the energy at most High, where one is needed.</summary>
    public int?[] HighRows { get; }

    /// <summary>By edge, the row that keeps the energy at least Low, where one is needed.</summary>
    public int?[] LowRows { get; }

    /// <summary>By step, the row of its <see cref="StepLimit"/>, where one is needed.</summary>
    public int?[] LimitRows { get; }

    /// <summary>The steps of a visit whose periods have these ranges.</summary>
    public static ChainStep[] StepsOf(Visit visit, Func<int, (double Least, double Most)> range)
    {
        var steps = new ChainStep[visit.Periods];
        for (int t = 0; t < steps.Length; t++)
        {
            (double least, double most) = range(t);
            steps[t] = new ChainStep(least, most, visit.Low[t + 1], visit.High[t + 1], visit.Rules.StepLimits[t]);
        }

        return steps;
    }

    /// <summary>Whether any path keeps to these steps.</summary>
    public static bool Exists(ChainStep[] steps)
    {
        (double low, double high) = (0, 0);
        foreach (ChainStep step in steps)
        {
            // A step limit may leave less than the least change to a battery that is too full.
            double fullest = step.Limit is { } limit ? Math.Min(high, ((limit.Kwh - step.Least) / limit.Slope) - step.Least) : high;
            (low, high) = (Math.Max(low + step.Least, step.Low), Math.Min(step.MostAfter(fullest), step.High));
            if (low > high + RoundingKwh)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A path that takes the same share of every step's range and ends midway between its limits.</summary>
    public static double[] Central(ChainStep[] steps)
    {
        (double lowest, double highest) = (steps.Sum(step => step.Least), steps.Sum(step => step.Most));
        double end = (Math.Max(lowest, steps[^1].Low) + Math.Min(highest, steps[^1].High)) / 2;
        double share = highest > lowest ? Math.Clamp((end - lowest) / (highest - lowest), 0, 1) : 0;
        double[] path = new double[steps.Length];
        double energy = 0;
        foreach ((int t, ChainStep step) in steps.Index())
        {
            energy += step.Least + (share * (step.Most - step.Least));
            path[t] = energy = Math.Min(Math.Max(energy, step.Low), step.High);
        }

        return path;
    }

    /// <summary>The variable that holds the energy at an edge; −1 while that is still zero.</summary>
    public int At(int edge) => _variableAt[edge];

    public double EnergyAt(int edge, double[] values) => At(edge) < 0 ? 0 : values[At(edge)];

    /// <summary>Adds a multiple of a step's change to the row being built.</summary>
    public SparseRows AddChange(SparseRows rows, int step, double multiple) => rows.Add(At(step), -multiple).Add(At(step + 1), multiple);

    /// <summary>The step's two rows for its range, scaled so that a sliver of a period is held as exactly as a whole one.</summary>
    public void LimitChange(int t)
    {
        ChainStep step = _steps[t];
        double scale = _program.Visit.StepKwh / Math.Min(_program.Visit.StepKwh, Math.Max(step.Most, -step.Least));
        double loosened = scale * (step.Most - step.Least) < _program.LoosenedKwh ? _program.LoosenedStepKwh : 0;
        AddChange(_program.Rows, t, scale);
        _program.AtMost((scale * step.Most) + loosened);
        AddChange(_program.Rows, t, -scale);
        _program.AtMost(loosened - (scale * step.Least));
    }

    /// <summary>The band and the step limits, as far as the steps' ranges do not imply them.</summary>
    /// <param name="strengthen">If given, it may add terms to the row of an edge (+1 high, −1 low) before that is closed.</param>
    public void KeepBand(Action<int, int>? strengthen = null)
    {
        foreach ((int t, ChainStep step) in _steps.Index())
        {
            if (!step.IsIdle && step.Limit is { } limit && step.Most + (limit.Slope * step.High) > limit.Kwh)
            {
                _program.Rows.Add(At(t), -1).Add(At(t + 1), 1 + limit.Slope);
                LimitRows[t] = _program.AtMost(limit.Kwh + _program.LoosenedStepKwh);
            }
        }

        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            foreach (int edge in EdgesNeedingRows(sign))
            {
                _program.Rows.Add(At(edge), sign);
                strengthen?.Invoke(edge, sign);
                (sign > 0 ? HighRows : LowRows)[edge] = _program.AtMost(Band(edge, sign) + _program.LoosenedKwh);
            }
        }
    }

    /// <summary>The limit on sign × the energy at an edge.</summary>
    private double Band(int edge, int sign) => sign > 0 ? _steps[edge - 1].High : -_steps[edge - 1].Low;

    /// <summary>An edge needs no row if the rows before it imply its limit, or those that are kept after it do.</summary>
    private List<int> EdgesNeedingRows(int sign)
    {
        const double Rounding = 1e-12;
        bool[] needed = new bool[_steps.Length + 1];
        double implied = 0;
        for (int edge = 1; edge <= _steps.Length; edge++)
        {
            implied = sign > 0 ? _steps[edge - 1].MostAfter(implied) : implied - _steps[edge - 1].Least;
            needed[edge] = At(edge) >= 0 && Band(edge, sign) < implied - Rounding;
            implied = Math.Min(implied, Band(edge, sign));
        }

        List<int> edges = [];
        implied = double.PositiveInfinity;
        for (int edge = _steps.Length; edge > 0; edge--)
        {
            if (needed[edge] && Band(edge, sign) < implied - Rounding)
            {
                edges.Add(edge);
                implied = Band(edge, sign);
            }

            ChainStep step = _steps[edge - 1];
            implied = sign > 0 ? implied - step.Least : implied + step.Most;
        }

        return edges;
    }
}
