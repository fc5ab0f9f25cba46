using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>What ties the vehicles together: the objective, the shared rows and the goal's row. It sets the prices that they see.</summary>
internal sealed class Coupling
{
    private readonly FleetProgram _program;
    private readonly VehicleBlock[] _blocks;
    private readonly WorkerThreads _workers;
    private readonly double[][] _powersKw;
    private readonly double[] _fleetKw;
    private readonly double[] _heightSteps;
    private readonly SharedRowBlock _shared;
    private readonly ObjectiveBlock _objective;
    private readonly GoalRow? _goalRow;
    private CouplingTree? _tree;
    private double _ppmPrice;

    public Coupling(FleetProgram program, VehicleBlock[] blocks, double[] startingKw, double centre, bool eager, WorkerThreads workers)
    {
        (_program, _blocks, _workers) = (program, blocks, workers);
        _powersKw = Array.ConvertAll(blocks, block => block.PowerKw);
        (_fleetKw, _heightSteps) = (new double[startingKw.Length], new double[program.Terms.Maxima.Count]);
        _shared = new SharedRowBlock(program, eager);
        _objective = new ObjectiveBlock(program.Terms, startingKw, centre);
        _goalRow = double.IsFinite(program.Goal.Limit) ? new GoalRow(program, _objective, program.Terms.Value(startingKw)) : null;
    }

    public CouplingTree Tree => _tree!;

    /// <summary>The score's multiplier in the Lagrangian.</summary>
    public double ScoreWeight { get; private set; }

    public int Inequalities => _shared.Entered.Count + _objective.Inequalities + (_goalRow is null ? 0 : 1);

    /// <summary>The objective's exact value at the current point.</summary>
    public double Value { get; private set; }

    /// <summary>The same as the program has it, which is what the Lagrangian holds.</summary>
    public double ProgramValue => _objective.Value;

    /// <summary>Once the vehicles have moved: steps the shared rows and the objective, and sets each node's prices.</summary>
    public Sums Reprice(StepLength step, double centre)
    {
        MeasureLoads();
        if (_shared.EnterNearRows(centre, isStart: _tree is null) || _tree is null)
        {
            _tree = new CouplingTree(_program.Problem.Shared, _shared.Entered, _objective.LoadSums, _blocks, _workers.Size);
            _objective.Attach(_tree.Root);
            _goalRow?.Attach(_tree.Root);
        }

        double? goalDual = _goalRow?.DualAfter(step);
        (ScoreWeight, _ppmPrice) = _program.Goal.MinimisesScore ? (1, goalDual ?? 0) : (goalDual ?? 1, _program.Goal.Exchange);
        Sums sums = default;
        _shared.Advance(step, ref sums);
        _objective.Advance(step, _fleetKw, ScoreWeight, ref sums);

        CouplingNode root = _tree.Root;
        Array.Clear(root.Prices);
        root.Prices[root.Coordinates.Discharge] = ScoreWeight * _program.DischargePrice;
        root.Prices[root.Coordinates.Ppm] = _ppmPrice;
        WriteLinks(static (ref row) => row.Dual);
        _objective.WriteDuals();
        foreach (CouplingNode node in _tree.Nodes)
        {
            node.AddLinkPrices();
            node.Children.ForEach(child => child.Inherit(node));
            Array.Clear(node.Schur.Entries);
        }

        return sums;
    }

    /// <summary>Once the vehicles are measured: steps the goal's row.</summary>
    public void AdvanceGoal(StepLength step, ref Sums sums)
    {
        if (_program.Goal.MinimisesScore)
        {
            _goalRow?.Advance(step, sums.Ppm, 0, ref sums);
        }
        else
        {
            _goalRow?.Advance(step, ProgramValue + (_program.DischargePrice * sums.DischargedKwh), Value - ProgramValue, ref sums);
        }
    }

    /// <summary>Eliminates the nodes from the leaves up, and then the root's borders.</summary>
    public void Factor()
    {
        foreach (CouplingNode node in Tree.Nodes)
        {
            for (int j = 0; j < node.Links.Count; j++)
            {
                node.Softness[j] = node.Links[j].SharedRow is >= 0 and int row ? 1 / _shared.States[row].Weight : 0;
            }
        }

        _objective.WriteSoftness();
        foreach (List<CouplingNode> level in Tree.Levels.Skip(1).Reverse())
        {
            _workers.For(level.Count, i => level[i].Factor());
        }

        Tree.Root.Factor();
        _objective.FactorBorder();
        _goalRow?.Factor(Tree.Root);
    }

    /// <summary>From the vehicles' free steps, finds each node's change of prices and the direction of all that is held here.</summary>
    public Sums Solve(Target target, double allowancePpm)
    {
        WriteLinks((ref row) =>
        {
            row.Aim(target);
            return row.Pull / row.Weight;
        });
        _objective.Aim(target, _heightSteps);
        for (int n = Tree.Nodes.Length - 1; n > 0; n--)
        {
            Tree.Nodes[n].Reduce();
        }

        Sums sums = default;
        CouplingNode root = Tree.Root;
        root.GatherFreeStep();
        Array.Clear(root.Prices);
        _objective.Solve(root.LinkVector, _heightSteps);
        double weightStep = _goalRow?.Solve(target, allowancePpm, root, _heightSteps, ref sums) ?? 0;
        _objective.Follow(_heightSteps, weightStep, ref sums);
        foreach (CouplingNode node in Tree.Nodes)
        {
            FollowLinks(node, ref sums);
        }

        return sums;
    }

    public Prices Multipliers() => Prices.From(
        _program,
        _objective.Slopes,
        _objective.PieceDuals,
        Array.ConvertAll(_shared.States, row => row.Dual / ScoreWeight),
        _ppmPrice / ScoreWeight);

    private void MeasureLoads()
    {
        Array.Clear(_fleetKw);
        foreach (VehicleBlock block in _blocks)
        {
            int first = block.Program.Visit.First;
            for (int t = 0; t < block.PowerKw.Length; t++)
            {
                _fleetKw[first + t] += block.PowerKw[t];
            }
        }

        Value = _program.Terms.Value(_fleetKw);
        _shared.Measure(_powersKw);
    }

    /// <summary>Fills every node's link vector: with a figure of each shared row, and with zero for the objective's links.</summary>
    private void WriteLinks(RowFigure figure)
    {
        foreach (CouplingNode node in Tree.Nodes)
        {
            for (int j = 0; j < node.Links.Count; j++)
            {
                node.LinkVector[j] = node.Links[j].SharedRow is >= 0 and int row ? figure(ref _shared.States[row]) : 0;
            }
        }
    }

    private void FollowLinks(CouplingNode node, ref Sums sums)
    {
        for (int j = 0; j < node.Links.Count; j++)
        {
            if (node.Links[j].SharedRow is >= 0 and int row)
            {
                _shared.States[row].FollowDual(node.LinkVector[j], ref sums);
            }
        }

        node.AddLinkPrices();
        foreach (CouplingNode child in node.Children)
        {
            child.Inherit(node);
            child.Expand();
        }
    }

    private delegate double RowFigure(ref Inequality row);
}
