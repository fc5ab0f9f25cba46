namespace V2GService.Infrastructure.Exports;

/// <summary>A constant power of one vehicle within one period, as a whole number of the steps that its profile can express.</summary>
internal sealed class SetPoint
{
    public const int WattsPerKw = 1000;

    /// <summary>Keeps the noise of a product from moving a bound by a whole step.</summary>
    public const double NoiseWatts = 1e-6;

    private readonly double _stepWatts;
    private readonly double _wanted;
    private readonly long _least;
    private readonly long _most;
    private long _size;

    /// <summary>A set-point is raised only before any other change, so that mending always comes to an end.</summary>
    private bool _changed;

    /// <param name="stay">The vehicle.</param>
    /// <param name="parts">When it flows; all have the same power.</param>
    /// <param name="stepWatts">The size of a step.</param>
    /// <param name="owedWattPeriods">
    /// By how much earlier roundings have left the vehicle behind. Up to a step of it is made good here.
    /// </param>
    public SetPoint(Stay stay, PowerStep[] parts, double stepWatts, double owedWattPeriods)
    {
        (Stay, Parts, _stepWatts) = (stay, parts, stepWatts);
        (PlannedWatts, Sign) = (parts[0].Kw * WattsPerKw, Math.Sign(parts[0].Kw));
        Length = parts.Sum(part => part.Until - part.From);
        _wanted = Math.Abs(PlannedWatts) + Math.Clamp(Sign * owedWattPeriods / Length, -stepWatts, stepWatts);

        // The period under way may have been planned for a stronger charger than the update gives it.
        double mostWatts = Math.Max((Sign > 0 ? stay.ChargeKw : stay.DischargeKw) * WattsPerKw, Math.Abs(PlannedWatts));
        double leastWatts = (Sign > 0 ? stay.LeastChargeKw : stay.LeastDischargeKw) * WattsPerKw;
        _least = (long)Math.Ceiling((Math.Min(leastWatts, Math.Abs(PlannedWatts) + 1) - NoiseWatts) / stepWatts);
        _most = Math.Max(_least, (long)Math.Floor((mostWatts + NoiseWatts) / stepWatts));
        _size = (long)Math.Clamp(Math.Round(_wanted / stepWatts), _least, _most);
    }

    public Stay Stay { get; }

    public PowerStep[] Parts { get; }

    /// <summary>How long it flows, in periods.</summary>
    public double Length { get; }

    /// <summary>+1 for charging, −1 for discharging.</summary>
    public int Sign { get; }

    public double PlannedWatts { get; }

    public long Steps => Sign * _size;

    public double Watts => Steps * _stepWatts;

    /// <summary>By how much it is smaller than wanted; negative if it was rounded up.</summary>
    public double LostWatts => _wanted - (_size * _stepWatts);

    public bool CanLower => _size > _least;

    /// <summary>Up to the plan's power too: what it owes from before must not make another vehicle stop.</summary>
    public bool CanRaise => !_changed && _size * _stepWatts < Math.Max(_wanted, Math.Abs(PlannedWatts)) - NoiseWatts && _size < _most;

    /// <summary>Goes down by at least some watts, but not below the least power. Returns by how many.</summary>
    public double Lower(double watts) => Resize(Math.Max(_least, _size - (long)Math.Ceiling(watts / _stepWatts)));

    /// <summary>Goes up by one step. Returns by how many watts.</summary>
    public double Raise() => Resize(_size + 1);

    /// <summary>Goes to zero. Returns by how many watts.</summary>
    public double Stop() => Resize(0);

    private double Resize(long size)
    {
        double change = Math.Abs(size - _size) * _stepWatts;
        (_size, _changed) = (size, true);
        return change;
    }
}
