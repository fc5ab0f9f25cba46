namespace V2GService.Optimization.Model;

/// <summary>
/// Rainflow counting as a stream, by the three-point rule. The schedule check counts by the four-point rule with code
/// of its own, so each catches the other's slips.
/// </summary>
internal sealed class CycleCounter
{
    private readonly List<double> _turns = [];
    private readonly List<double> _depths = [];

    /// <summary>The turning points that later values can still pair with.</summary>
    public double[] OpenTurns => [.. _turns];

    public void Clear()
    {
        _turns.Clear();
        _depths.Clear();
    }

    public void Add(double energy)
    {
        if (_turns.Count > 1 && (_turns[^1] > _turns[^2] ? energy >= _turns[^1] : energy <= _turns[^1]))
        {
            _turns[^1] = energy;
        }
        else if (_turns.Count == 0 || energy != _turns[^1])
        {
            _turns.Add(energy);
        }

        while (_turns.Count > 2 && Math.Abs(_turns[^1] - _turns[^2]) >= Math.Abs(_turns[^2] - _turns[^3]))
        {
            double fall = _turns[^3] - _turns[^2];
            bool halfCycle = _turns.Count == 3;
            if (fall > 0 || !halfCycle)
            {
                _depths.Add(Math.Abs(fall));
            }

            _turns.RemoveRange(_turns.Count - 3, halfCycle ? 1 : 2);
        }
    }

    /// <summary>The depths of all full cycles and falling half cycles. The list is reused after <see cref="Clear"/>.</summary>
    public List<double> Finish()
    {
        for (int i = 1; i < _turns.Count; i++)
        {
            if (_turns[i - 1] > _turns[i])
            {
                _depths.Add(_turns[i - 1] - _turns[i]);
            }
        }

        return _depths;
    }
}
