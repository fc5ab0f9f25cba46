using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

/// <summary>What ties the vehicles together: the objective, the shared rows and the goal's row. It sets the prices that they see.</summary>
internal sealed class Coupling
{
    private readonly FleetProgram _program;
    private readonly IVehicleBlock[] _blocks;
    private readonly Func<Channels, INewtonSystem> _systemFor;
    private readonly double[][] _powersKw;
    private readonly double[][] _fleetKwByThread;
    private readonly double[] _fleetKw;
    private readonly FleetPrices _linear;
    private readonly FleetPrices? _goalGradient;
    private readonly SharedRowBlock _shared;
    private readonly ObjectiveBlock _objective;
    private readonly GoalRow? _goalRow;
    private Channels _channels = null!;
    private INewtonSystem? _system;
    private Unknowns _solve = null!;
    private Unknowns _response = null!;
    private double _ppmPrice;

    public Coupling(
        FleetProgram program, IVehicleBlock[] blocks, StartingPoint start, bool eager, int threads, Func<Channels, INewtonSystem> systemFor)
    {
        (_program, _blocks, _systemFor) = (program, blocks, systemFor);
        _powersKw = Array.ConvertAll(blocks, block => block.PowerKw);
        _fleetKwByThread = [.. Enumerable.Range(0, threads).Select(_ => new double[start.FleetKw.Length])];
        (_fleetKw, _linear) = (new double[start.FleetKw.Length], new FleetPrices(start.FleetKw.Length));
        _shared = new SharedRowBlock(program, eager);
        _objective = new ObjectiveBlock(program.Terms, start.FleetKw, start.Centre);
        _goalRow = double.IsFinite(program.Goal.Limit) ? new GoalRow(program, program.Terms.Value(start.FleetKw)) : null;
        _goalGradient = _goalRow is null ? null
            : program.Goal.MinimisesScore ? new FleetPrices(_fleetKw.Length) { PerPpm = 1 }
            : new FleetPrices(_fleetKw.Length) { PerOwnCost = 1 };
    }

    public INewtonSystem System => _system!;

    /// <summary>The score's multiplier in the Lagrangian.</summary>
    public double ScoreWeight { get; private set; }

    public int Inequalities => _shared.Entered.Count + _objective.Inequalities + (_goalRow is null ? 0 : 1);

    /// <summary>The objective's exact value at the current point.</summary>
    public double Value { get; private set; }

    /// <summary>The same as the program has it, which is what the Lagrangian holds.</summary>
    public double ProgramValue => _objective.Value;

    /// <summary>Takes in the power of a vehicle that has moved. Threads do this side by side.</summary>
    public void AddPower(int vehicle, int thread)
    {
        double[] kw = _powersKw[vehicle];
        Span<double> fleetKw = _fleetKwByThread[thread].AsSpan(_blocks[vehicle].Program.Visit.First, kw.Length);
        for (int t = 0; t < kw.Length; t++)
        {
            fleetKw[t] += kw[t];
        }
    }

    /// <summary>Once the vehicles have moved: steps the shared rows and the objective, and sets the prices.</summary>
    public Sums Reprice(StepLength step, double centre)
    {
        MeasureLoads();
        if (_shared.EnterNearRows(centre, isStart: _system is null) || _system is null)
        {
            _channels = new Channels(_program.Problem.Shared, _shared.Entered, _objective.Sums, _objective.SharedHeights);
            (_system, _solve, _response) = (_systemFor(_channels), new Unknowns(_channels), new Unknowns(_channels));
        }

        double? goalDual = _goalRow?.DualAfter(step);
        (ScoreWeight, _ppmPrice) = _program.Goal.MinimisesScore ? (1, goalDual ?? 0) : (goalDual ?? 1, _program.Goal.Exchange);
        Sums sums = default;
        _shared.Advance(step, ref sums);
        _objective.Advance(step, _fleetKw, ScoreWeight, ref sums);

        (_linear.PerOwnCost, _linear.PerPpm) = (ScoreWeight, _ppmPrice);
        _objective.WriteDuals(_linear.PerKw, _solve.Links);
        WriteRows(_solve.Links, static (ref row) => row.Dual);
        if (_program.Goal.LimitsScore)
        {
            _objective.WriteGradient(_goalGradient!.PerKw);
        }

        _channels.SumDuals(_solve.Links, _solve.Channels);
        _system.Begin(_solve.Channels, _linear, _goalGradient);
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
            _goalRow?.Advance(step, ProgramValue + sums.OwnCost, Value - ProgramValue, ref sums);
        }
    }

    /// <summary>Factors the system, and finds its response to the goal's dual.</summary>
    public void Factor()
    {
        _objective.WriteSoftness(_solve.Links, _solve.Heights);
        WriteRows(_solve.Links, static (ref row) => 1 / row.Weight);
        _channels.Weigh(_solve.Links, _solve.Heights);
        System.Factor();
        if (_goalRow is not null)
        {
            Array.Clear(_response.Pulls);
            Array.Clear(_response.Heights);
            _objective.AddForces(0, _program.Goal.LimitsScore ? 1 : 0, _response.Pulls, _response.Heights);
            _channels.Merge(_response.Pulls, _response.Channels, _response.Heights);
            _goalRow.Factor(System.Respond(_response.Channels, _response.Heights) + ValueOfHeights(_response, own: 0, prices: 1));
        }
    }

    /// <summary>From the vehicles' right-hand sides, finds the change of prices and the direction of all that is held here.</summary>
    public Sums Solve(Target target, double allowancePpm)
    {
        _objective.Aim(target, _solve.Pulls, _solve.Heights);
        WriteRows(_solve.Pulls, (ref row) =>
        {
            row.Aim(target);
            return row.Pull / row.Weight;
        });
        _channels.Merge(_solve.Pulls, _solve.Channels, _solve.Heights);
        double change = System.Solve(_solve.Channels, _solve.Heights);
        Sums sums = default;
        double goalStep = _goalRow?.Solve(target, allowancePpm, change + ValueOfHeights(_solve, own: 1, prices: 0), ref sums) ?? 0;
        Dense.AddMultiple(_solve.Pulls, goalStep, _response.Pulls);
        Dense.AddMultiple(_solve.Channels, goalStep, _response.Channels);
        Dense.AddMultiple(_solve.Heights, goalStep, _response.Heights);
        System.Conclude(goalStep, _solve.Channels);
        _channels.Split(_solve.Pulls, _solve.Channels, _solve.Heights, _solve.Links);
        _objective.Follow(_solve.Links, _solve.Heights, _program.Goal.LimitsScore ? goalStep : 0, ref sums);
        for (int k = 0; k < _shared.Entered.Count; k++)
        {
            _shared.States[_shared.Entered[k]].FollowDual(_solve.Links[_objective.Sums.Length + k], ref sums);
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
        foreach (double[] share in _fleetKwByThread)
        {
            Dense.AddMultiple(_fleetKw, 1, share);
            Array.Clear(share);
        }

        Value = _program.Terms.Value(_fleetKw);
        _shared.Measure(_powersKw);
    }

    /// <summary>The heights' part in how a limit on the score moves.</summary>
    private double ValueOfHeights(Unknowns solved, double own, double prices)
    {
        if (!_program.Goal.LimitsScore)
        {
            return 0;
        }

        _channels.Split(solved.Pulls, solved.Channels, solved.Heights, solved.Links);
        return _objective.ValueOfHeights(own, prices, solved.Links, solved.Heights);
    }

    /// <summary>Writes a figure of each shared row to its link, after the objective's.</summary>
    private void WriteRows(double[] links, RowFigure figure)
    {
        for (int k = 0; k < _shared.Entered.Count; k++)
        {
            links[_objective.Sums.Length + k] = figure(ref _shared.States[_shared.Entered[k]]);
        }
    }

    private delegate double RowFigure(ref Inequality row);

    /// <summary>The vectors of one solve. Channels and heights hold its right-hand side first, and then its solution.</summary>
    private sealed class Unknowns(Channels channels)
    {
        public double[] Pulls { get; } = new double[channels.Links];

        public double[] Links { get; } = new double[channels.Links];

        public double[] Channels { get; } = new double[channels.All.Length];

        public double[] Heights { get; } = new double[channels.Heights];
    }
}
