using System.Runtime.CompilerServices;

namespace V2GService.Optimization.Engines.InteriorPoint.Sparse;

/// <summary>B·S·Bᵀ of the short stays, by rows of its lower triangle. Two channels share an entry if one stay enters both.</summary>
internal sealed class ChannelMatrix
{
    private readonly int[] _starts;
    private readonly int[] _columns;
    private readonly double[][] _valuesByThread;

    /// <param name="channels">How many there are.</param>
    /// <param name="stays">Each short stay's wires, in order of channel.</param>
    /// <param name="threads">How many add to it side by side.</param>
    public ChannelMatrix(int channels, IEnumerable<Wire[]> stays, int threads)
    {
        var entering = stays
            .Select(wires => wires.Select(wire => wire.Channel).Distinct().ToArray())
            .SelectMany(own => own, (own, channel) => (channel, own))
            .ToLookup(entry => entry.channel, entry => entry.own);
        (_starts, int[] seenBy, List<int> columns) = (new int[channels + 1], new int[channels], []);
        for (int row = 0; row < channels; row++)
        {
            foreach (int[] own in entering[row])
            {
                for (int k = 0; own[k] < row; k++)
                {
                    if (seenBy[own[k]] != row)
                    {
                        seenBy[own[k]] = row;
                        columns.Add(own[k]);
                    }
                }
            }

            columns.Add(row);
            columns.Sort(_starts[row], columns.Count - _starts[row], null);
            _starts[row + 1] = columns.Count;
        }

        _columns = [.. columns];
        _valuesByThread = [.. Enumerable.Range(0, threads).Select(_ => new double[_columns.Length])];
    }

    /// <summary>Adds a stay's matrix over its outputs, given by its lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Wire[] wires, double[] schur, int stride, int thread)
    {
        double[] values = _valuesByThread[thread];
        foreach (ref readonly Wire one in wires.AsSpan())
        {
            int place = _starts[one.Channel];
            for (int b = 0; b < wires.Length && wires[b].Channel <= one.Channel; b++)
            {
                ref readonly Wire other = ref wires[b];
                while (_columns[place] != other.Channel)
                {
                    place++;
                }

                (int row, int column) = one.Output > other.Output ? (one.Output, other.Output) : (other.Output, one.Output);
                values[place] += one.Weight * other.Weight * schur[(row * stride) + column];
            }
        }
    }

    /// <summary>Gives the negative of it plus the channels' own softness, and begins anew.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteEntries<TSink>(ref TSink sink, double[] softness)
        where TSink : struct, IEntrySink
    {
        for (int row = 0; row < softness.Length; row++)
        {
            for (int place = _starts[row]; place < _starts[row + 1]; place++)
            {
                double sum = _columns[place] == row ? softness[row] : 0;
                foreach (double[] values in _valuesByThread)
                {
                    (sum, values[place]) = (sum + values[place], 0);
                }

                sink.Add(row, _columns[place], -sum);
            }
        }
    }
}
