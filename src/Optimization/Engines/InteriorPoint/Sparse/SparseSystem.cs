using System.Runtime.CompilerServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Numerics.Sparse;

namespace V2GService.Optimization.Engines.InteriorPoint.Sparse;

/// <summary>
/// The Newton system of a lot with long stays, as one sparse quasi-definite matrix over the channels, the shared heights and the long
/// stays' own unknowns. Short stays are eliminated first, as in the tree, and tie only their own channels. So work is linear in time.
/// </summary>
internal sealed class SparseSystem : INewtonSystem
{
    /// <summary>From this size on, the last solve's system is collected first, or a year would hold several at once.</summary>
    private const int CollectedUnknowns = 60_000;

    private readonly Channels _channels;
    private readonly Member[] _members;
    private readonly ChannelMatrix _short;
    private readonly SparseLdl _matrix;
    private readonly CancellationToken _token;
    private readonly double[] _values;
    private readonly int _firstSharedValue;

    // By unknown: the goal's column, the system's response to its dual, and the last solve.
    private readonly double[] _goalColumn;
    private readonly double[] _response;
    private readonly double[] _solution;

    // What vehicles' prices are made of: the channels' duals, and a multiple of some linear prices.
    private double[] _duals = [];
    private (FleetPrices? Prices, double Multiple) _linear;
    private FleetPrices? _goal;
    private bool _isDirection;

    public SparseSystem(SharedRows shared, Channels channels, IVehicleBlock[] blocks, WorkerThreads workers, CancellationToken token)
    {
        (_channels, _token, _members) = (channels, token, new Member[blocks.Length]);
        Wiring wiring = new(shared, channels);
        int size = channels.All.Length + channels.Heights;
        foreach ((int i, IVehicleBlock block) in blocks.Index())
        {
            token.ThrowIfCancellationRequested();
            _members[i] = new Member(block, [.. wiring.Of(block.Program).OrderBy(wire => wire.Channel)], size);
            size += (block as LongBlock)?.Unknowns.Length ?? 0;
        }

        if (size > CollectedUnknowns)
        {
            GC.Collect();
        }

        IEnumerable<Wire[]> shortStays = _members.Where(member => member.Block is IWholeBlock).Select(member => member.Wires);
        _short = new ChannelMatrix(channels.All.Length, shortStays, workers.Size);
        SparsePattern pattern = PatternOf(size, out _firstSharedValue);
        (_matrix, _values) = (new SparseLdl(pattern, workers, token), new double[pattern.Entries.Count]);
        (_goalColumn, _response, _solution) = (new double[size], new double[size], new double[size]);
    }

    public void Begin(double[] duals, FleetPrices linear, FleetPrices? goal) =>
        (_duals, _linear, _goal, _isDirection) = (duals, (linear, 1), goal, false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PassPrices(int vehicle)
    {
        Member member = _members[vehicle];
        double[] prices = member.Block.Prices;
        member.WritePrices(_linear.Prices, _linear.Multiple, prices);
        foreach (ref readonly Wire wire in member.Wires.AsSpan())
        {
            prices[wire.Output] += wire.Weight * _duals[wire.Channel];
        }

        if (_isDirection && member.Block is LongBlock block)
        {
            for (int j = 0; j < block.Unknowns.Length; j++)
            {
                block.Unknowns[j] = _solution[member.First + j] + (_linear.Multiple * _response[member.First + j]);
            }
        }
    }

    public void Add(int vehicle, Workspace work)
    {
        Member member = _members[vehicle];
        member.WritePrices(_goal, 1, member.Goal);
        if (member.Block is LongBlock block)
        {
            ValueSink sink = new(_values, member.FirstValue);
            block.WriteEntries(ref sink, member.First, member.Wires);
            if (_goal is not null)
            {
                block.WriteGradient(member.Goal, _goalColumn.AsSpan(member.First, block.Unknowns.Length), work.Vector);
            }

            return;
        }

        var dense = (IWholeBlock)member.Block;
        dense.Factor(work);
        int stride = dense.FormSchurComplement(work);
        _short.Add(member.Wires, work.Schur, stride, work.Thread);
        if (_goal is not null)
        {
            Multiply(work.Schur, stride, member.Goal, member.GoalResponse);
        }
    }

    public void Factor()
    {
        ValueSink sink = new(_values, _firstSharedValue);
        WriteSharedEntries(ref sink);
        _matrix.Factor(_values, _token);
    }

    public double Respond(double[] channels, double[] heights)
    {
        Array.Clear(_goalColumn, 0, channels.Length);
        double softness = 0;
        foreach (Member member in _members)
        {
            if (member.Block is LongBlock block)
            {
                softness += block.PpmSoftness * member.Goal[^1] * member.Goal[^1];
                continue;
            }

            softness += Dense.Dot(member.Goal, member.GoalResponse);
            member.AddToChannels(-1, member.GoalResponse, _goalColumn);
        }

        for (int k = 0; k < _response.Length; k++)
        {
            _response[k] = -_goalColumn[k];
        }

        // Raised by more than the rounding of the difference, so that the goal's pivot cannot vanish.
        return SolveInto(_response, channels, heights) - ((1 + Cholesky.PivotRounding) * softness);
    }

    public void Reduce(int vehicle, Target target, Workspace work) => _members[vehicle].Block.Reduce(target, work);

    public double Solve(double[] channels, double[] heights)
    {
        Array.Clear(_solution, 0, channels.Length + heights.Length);
        double change = 0;
        foreach (Member member in _members)
        {
            if (member.Block is LongBlock block)
            {
                block.Unknowns.CopyTo(_solution, member.First);
                change += block.FreePpm * member.Goal[^1];
                continue;
            }

            double[] free = ((IWholeBlock)member.Block).FreeStep;
            change += Dense.Dot(member.Goal, free);
            member.AddToChannels(-1, free, _solution);
        }

        return SolveInto(_solution, channels, heights) + change;
    }

    public void Conclude(double goalStep, double[] channels) => (_duals, _linear, _isDirection) = (channels, (_goal, goalStep), true);

    /// <summary>A symmetric matrix, given by its lower triangle, times a vector.</summary>
    private static void Multiply(double[] matrix, int stride, double[] vector, double[] product)
    {
        Array.Clear(product);
        for (int k = 0; k < vector.Length; k++)
        {
            for (int other = 0; other < vector.Length && vector[k] != 0; other++)
            {
                product[other] += vector[k] * matrix[(Math.Max(k, other) * stride) + Math.Min(k, other)];
            }
        }
    }

    private SparsePattern PatternOf(int size, out int firstSharedValue)
    {
        SparsePattern pattern = new(size);
        PatternSink sink = new(pattern);
        foreach (Member member in _members)
        {
            member.FirstValue = pattern.Entries.Count;
            if (member.Block is LongBlock block)
            {
                block.WriteEntries(ref sink, member.First, member.Wires);
                (int cap, int caps) = (member.First + block.CapUnknown, block.Unknowns.Length - block.CapUnknown);
                Array.Fill(pattern.IsNegative, true, cap, caps);
                Array.Fill(pattern.IsDense, true, cap, caps);
            }
        }

        firstSharedValue = pattern.Entries.Count;
        WriteSharedEntries(ref sink);
        Array.Fill(pattern.IsNegative, true, 0, _channels.All.Length);
        Array.Fill(pattern.IsDense, true, _channels.All.Length, _channels.Heights);
        return pattern;
    }

    private void WriteSharedEntries<TSink>(ref TSink sink)
        where TSink : struct, IEntrySink
    {
        _short.WriteEntries(ref sink, _channels.Softness);
        int first = _channels.All.Length;
        for (int p = 0; p < _channels.Pieces.Length; p++)
        {
            sink.Add(_channels.Pieces[p].Channel, first + _channels.Pieces[p].Height, -_channels.PieceShares[p]);
        }

        for (int h = 0; h < _channels.Heights; h++)
        {
            for (int other = 0; other <= h; other++)
            {
                sink.Add(first + h, first + other, _channels.HeightMatrix[h, other]);
            }
        }
    }

    /// <summary>Adds the shared right-hand sides to a vector, solves, and returns its product with the goal's column.</summary>
    private double SolveInto(double[] vector, double[] channels, double[] heights)
    {
        Dense.AddMultiple(vector, -1, channels);
        heights.CopyTo(vector, channels.Length);
        _matrix.Solve(vector);
        Array.Copy(vector, channels, channels.Length);
        Array.Copy(vector, channels.Length, heights, 0, heights.Length);
        return _goal is null ? 0 : Dense.Dot(_goalColumn, vector);
    }

    private readonly struct PatternSink(SparsePattern pattern) : IEntrySink
    {
        public void Add(int one, int other, double value) => pattern.Entries.Add((one, other));
    }

    private struct ValueSink(double[] values, int next) : IEntrySink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int one, int other, double value) => values[next++] = value;
    }

    /// <summary>A vehicle's place in the system. Only a long one has unknowns and values of its own.</summary>
    private sealed class Member(IVehicleBlock block, Wire[] wires, int first)
    {
        public IVehicleBlock Block => block;

        public Wire[] Wires => wires;

        public int First => first;

        public int FirstValue { get; set; }

        /// <summary>By output, the goal's gradient g.</summary>
        public double[] Goal { get; } = new double[block.Prices.Length];

        /// <summary>Of a short stay, S·g.</summary>
        public double[] GoalResponse { get; } = new double[block is IWholeBlock ? block.Prices.Length : 0];

        /// <summary>Sets its outputs' prices to a multiple of the fleet's.</summary>
        public void WritePrices(FleetPrices? fleet, double multiple, double[] prices)
        {
            if (fleet is null)
            {
                Array.Clear(prices);
                return;
            }

            (List<int> periods, int start) = (block.Program.PowerPeriods, block.Program.Visit.First);
            for (int k = 0; k < periods.Count; k++)
            {
                prices[k] = multiple * fleet.PerKw[start + periods[k]];
            }

            (prices[^2], prices[^1]) = (multiple * fleet.PerOwnCost, multiple * fleet.PerPpm);
        }

        public void AddToChannels(double multiple, double[] outputs, double[] channels)
        {
            foreach (ref readonly Wire wire in wires.AsSpan())
            {
                channels[wire.Channel] += multiple * wire.Weight * outputs[wire.Output];
            }
        }
    }
}
