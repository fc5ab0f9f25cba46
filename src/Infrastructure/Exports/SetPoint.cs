namespace V2GService.Infrastructure.Exports;

/// <summary>What one vehicle draws in one period while it is plugged in, in whole watts that its charger can run.</summary>
internal sealed class SetPoint
{
    public const int WattsPerKw = 1000;

    /// <summary>Keeps the noise of a product from moving a bound by a whole watt.</summary>
    private const double NoiseWatts = 1e-6;

    private readonly double _planned;
    private readonly long _least;
    private readonly long _most;
    private long _size;

    /// <summary>A set-point is raised only before any other change, so that mending always comes to an end.</summary>
    private bool _changed;

    public SetPoint(Stay stay, int period, double meanKw)
    {
        (Stay, Sign) = (stay, Math.Sign(meanKw));
        _planned = Math.Abs(meanKw) * WattsPerKw / stay.Presence(period);
        _least = (long)Math.Ceiling(((Sign > 0 ? stay.LeastChargeKw : stay.LeastDischargeKw) * WattsPerKw) - NoiseWatts);
        _most = Math.Max(_least, (long)WholeWattsIn(Sign > 0 ? stay.ChargeKw : stay.DischargeKw));
        _size = (long)Math.Clamp(Math.Round(_planned), _least, _most);
    }

    public Stay Stay { get; }

    /// <summary>+1 for charging, −1 for discharging.</summary>
    public int Sign { get; }

    public long Watts => Sign * _size;

    /// <summary>By how much it is smaller than planned; negative if it was rounded up.</summary>
    public double LostWatts => _planned - _size;

    public bool CanLower => _size > _least;

    public bool CanRaise => !_changed && LostWatts > NoiseWatts && _size < _most;

    public static double WholeWattsIn(double kw) => Math.Floor((kw * WattsPerKw) + NoiseWatts);

    /// <summary>Goes down by some watts, but not below the least power. Returns by how many.</summary>
    public long Lower(long watts) => Resize(Math.Max(_least, _size - watts));

    /// <summary>Goes up by one watt. Returns that.</summary>
    public long Raise() => Resize(_size + 1);

    /// <summary>Goes to zero. Returns by how many watts.</summary>
    public long Stop() => Resize(0);

    private long Resize(long size)
    {
        long change = Math.Abs(size - _size);
        (_size, _changed) = (size, true);
        return change;
    }
}
