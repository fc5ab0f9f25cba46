using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint.Tree;

/// <summary>
/// A vehicle's program, taken apart. A step is plain if its power is a multiple of its change, and two rows give that change a range. An
/// energy between two plain steps that nothing else refers to can be left out. What remains is the core: a small program whose outputs are
/// the totals of the runs of plain steps, and the powers of the other steps.
/// </summary>
internal sealed class Condensation
{
    /// <summary>With fewer energies left out than this, or than a share of all variables, the core costs as much as the whole.</summary>
    private const int FewestLeftOut = 6;
    private const double LeastShareLeftOut = 0.2;

    private const int LeftOut = -1;

    private readonly VehicleProgram _program;

    /// <summary>By variable, its place in the core.</summary>
    private readonly int[] _places;

    /// <summary>By row of the core, which of the program's it is.</summary>
    private readonly int[] _coreRows;

    private Condensation(VehicleProgram program, double[] costGradient, PlainStep?[] steps, bool[] isRange, bool[] stays)
    {
        (_program, _places) = (program, new int[stays.Length]);
        _coreRows = new int[isRange.AsSpan().Count(false)];
        CoreCostGradient = new double[stays.AsSpan().Count(true)];
        Core = new VehicleProgram(program.Visit, CoreCostGradient.Length) { OffsetPpm = program.OffsetPpm, CapPpm = program.CapPpm };
        for (int j = 0; j < stays.Length; j++)
        {
            _places[j] = stays[j] ? Core.Add(program.Variables[j]) : LeftOut;
            if (stays[j])
            {
                CoreCostGradient[_places[j]] = costGradient[j];
                Core.Energies += j < program.Energies ? 1 : 0;
            }
        }

        for (int row = 0; row < isRange.Length; row++)
        {
            if (!isRange[row])
            {
                Copy(program.Rows[row], Core.Rows);
                _coreRows[Core.AtMost(program.Limits[row])] = row;
            }
        }

        for (int w = 0; w < program.Depths.Count; w++)
        {
            Copy(program.Depths[w], Core.Depths);
            Core.EndDepth(program.DepthCosts[w].Curve, program.DepthCosts[w].OffsetKwh);
        }

        (Runs, Steps) = AddOutputs(steps);
    }

    public VehicleProgram Core { get; }

    public double[] CoreCostGradient { get; }

    /// <summary>One for each output of the core.</summary>
    public Run[] Runs { get; }

    /// <summary>The plain steps, in order.</summary>
    public PlainStep[] Steps { get; }

    /// <summary>Null if the program has too little to leave out. Markers, losses and a pull toward a plan touch every energy.</summary>
    public static Condensation? Of(VehicleProgram program, FleetProgram fleet)
    {
        OwnCost own = fleet.OwnCostOf(program);
        if (program.Hinges is not null || program.HasLossVariables || own.PerSquaredKw > 0 || program.Power.Count != program.Energies)
        {
            return null;
        }

        double[] costGradient = own.Gradient(program, fleet.DischargePrice);
        bool[] isRange = new bool[program.Rows.Count];
        PlainStep?[] steps = FindPlainSteps(program, isRange);
        bool[] stays = FindWhatStays(program, costGradient, steps, isRange);
        int leftOut = stays.AsSpan().Count(false);
        bool pays = leftOut >= Math.Max(FewestLeftOut, LeastShareLeftOut * stays.Length);
        return pays ? new Condensation(program, costGradient, steps, isRange, stays) : null;
    }

    /// <summary>The whole program's solution, from the core's and from each plain step's change and duals.</summary>
    public VehicleSolution Expand(VehicleSolution core, double[] changes, double[] upperDuals, double[] lowerDuals)
    {
        (double[] values, double[] duals) = (new double[_places.Length], new double[_program.Rows.Count]);
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = _places[j] == LeftOut ? 0 : core.Values[_places[j]];
        }

        for (int row = 0; row < _coreRows.Length; row++)
        {
            duals[_coreRows[row]] = core.RowDuals[row];
        }

        for (int p = 0; p < Steps.Length; p++)
        {
            int j = Steps[p].Energy;
            (duals[Steps[p].UpperRow], duals[Steps[p].LowerRow]) = (upperDuals[p], lowerDuals[p]);
            values[j] = _places[j] == LeftOut ? (j > 0 ? values[j - 1] : 0) + changes[p] : values[j];
        }

        return new VehicleSolution(values, duals, core.CapDual);
    }

    /// <summary>The energy whose step's change a row is a multiple of, and the multiple. That is zero for any other row.</summary>
    private static Term AsChange(ReadOnlySpan<Term> row, int energies) => row switch
    {
        [{ Variable: 0 } only] when energies > 0 => only,
        [var from, var to] when to.Variable == from.Variable + 1 && to.Variable < energies && to.Coefficient == -from.Coefficient => to,
        _ => default,
    };

    private static PlainStep?[] FindPlainSteps(VehicleProgram program, bool[] isRange)
    {
        int energies = program.Energies;
        (int[] upper, int[] lower) = (new int[energies], new int[energies]);
        Array.Fill(upper, LeftOut);
        Array.Fill(lower, LeftOut);
        for (int row = isRange.Length - 1; row >= 0; row--)
        {
            if (AsChange(program.Rows[row], energies) is { Coefficient: not 0 } change)
            {
                (change.Coefficient > 0 ? upper : lower)[change.Variable] = row;
            }
        }

        var steps = new PlainStep?[energies];
        for (int j = 0; j < energies; j++)
        {
            Term power = AsChange(program.Power[j], energies);
            if (power.Variable == j && power.Coefficient != 0 && upper[j] != LeftOut && lower[j] != LeftOut
                && program.Rows[upper[j]][^1].Coefficient is var scale && program.Rows[lower[j]][^1].Coefficient == -scale)
            {
                steps[j] = new PlainStep(j, upper[j], lower[j], scale, power.Coefficient);
                isRange[upper[j]] = isRange[lower[j]] = true;
            }
        }

        return steps;
    }

    private static bool[] FindWhatStays(VehicleProgram program, double[] costGradient, PlainStep?[] steps, bool[] isRange)
    {
        bool[] stays = new bool[program.Variables.Length];
        void Keep(ReadOnlySpan<Term> row)
        {
            foreach (Term term in row)
            {
                stays[term.Variable] = true;
            }
        }

        for (int j = 0; j < stays.Length; j++)
        {
            stays[j] = j >= steps.Length - 1 || steps[j] is null || steps[j + 1] is null
                || costGradient[j] != 0 || program.Variables[j].Ppm != 0;
        }

        for (int row = 0; row < isRange.Length; row++)
        {
            Keep(isRange[row] ? [] : program.Rows[row]);
        }

        for (int j = 0; j < steps.Length; j++)
        {
            Keep(steps[j] is null ? program.Power[j] : []);
        }

        for (int w = 0; w < program.Depths.Count; w++)
        {
            Keep(program.Depths[w]);
        }

        return stays;
    }

    private (Run[], PlainStep[]) AddOutputs(PlainStep?[] steps)
    {
        (var runs, List<PlainStep> plain) = (new Run[Core.Energies], new(steps.Length));
        for (int j = 0, first = 0; j < steps.Length; j++)
        {
            if (steps[j] is { } step)
            {
                plain.Add(step);
            }

            if (_places[j] != LeftOut)
            {
                int length = steps[j] is null ? 0 : j + 1 - first;
                Copy(length == 0 ? _program.Power[j] : [], Core.Power);
                Core.Power.Add(_places[j] - 1, length == 0 ? 0 : -1).Add(_places[j], length == 0 ? 0 : 1);
                Core.EndPower(_places[j]);
                (runs[_places[j]], first) = (new Run(first, plain.Count - length, plain.Count), j + 1);
            }
        }

        return (runs, [.. plain]);
    }

    private void Copy(ReadOnlySpan<Term> row, SparseRows target)
    {
        foreach (Term term in row)
        {
            target.Add(_places[term.Variable], term.Coefficient);
        }
    }
}

/// <param name="Energy">The energy that it ends at, which is also its output.</param>
/// <param name="UpperRow">The row Scale · change ≤ limit.</param>
/// <param name="LowerRow">The row −Scale · change ≤ limit.</param>
/// <param name="Scale">See the rows.</param>
/// <param name="KwPerKwh">Its power for each kWh of change.</param>
internal readonly record struct PlainStep(int Energy, int UpperRow, int LowerRow, double Scale, double KwPerKwh);

/// <summary>The plain steps From up to End, whose outputs start at FirstOutput. With none, it is that one output as it stands.</summary>
internal readonly record struct Run(int FirstOutput, int From, int End)
{
    public bool IsPlain => End > From;

    public int EndOutput => FirstOutput + Math.Max(1, End - From);
}
