namespace V2GService.Domain;

/// <summary>What a power profile does to one vehicle's battery.</summary>
internal sealed class Battery
{
    private readonly Instance _instance;
    private readonly Vehicle _vehicle;
    private readonly PowerProfile _profile;

    public Battery(Instance instance, Vehicle vehicle, PowerProfile profile)
    {
        (_instance, _vehicle, _profile) = (instance, vehicle, profile);
        CycledKwh = new double[profile.Kw.Length + 1];
        CycledKwh[0] = vehicle.ArrivalKwh;
        for (int i = 0; i < profile.Kw.Length; i++)
        {
            double atPlug = profile.Kw[i] * Hours;
            CycledKwh[i + 1] = CycledKwh[i] + (atPlug > 0 ? atPlug * instance.Station.ChargeEfficiency : atPlug / instance.Station.DischargeEfficiency);
        }
    }

    /// <summary>The energies at the edges of the profile's own periods, without corrections: the series that wears the battery.</summary>
    public double[] CycledKwh { get; }

    public double GainKwh => EnergyAt(int.MaxValue) - _vehicle.ArrivalKwh;

    public double DischargedKwh => Hours * _profile.Kw.Sum(kw => Math.Max(-kw, 0));

    /// <summary>Indices count from the profile's first period.</summary>
    public List<DischargeWindow> Windows => Degradation.Windows(_profile.Kw.AsSpan(), CycledKwh);

    /// <summary>This vehicle's term of Eq. 33.</summary>
    public double ChargePpm => Ppm(GainKwh);

    public double? EnergyCost => _instance.PricePerKwh is { } price ? Weighted(price) : null;

    public double? EmissionsKg => _instance.Co2GramsPerKwh is { } grams ? Weighted(grams) / 1000 : null;

    private double Hours => _instance.PeriodMinutes / 60.0;

    /// <summary>The energy at the start of a period, corrections included.</summary>
    public double EnergyAt(int period)
    {
        double energy = CycledKwh[Math.Clamp(period, _profile.First, _profile.End) - _profile.First];
        foreach (Correction correction in _profile.Corrections)
        {
            energy += correction.Period <= period ? correction.Kwh : 0;
        }

        return energy;
    }

    public double DegradationPpm(DegradationModel model) => model == DegradationModel.Rainflow
        ? Degradation.RainflowDepths(CycledKwh).Sum(Ppm)
        : Windows.Sum(window => Ppm(window.DepthKwh));

    /// <summary>That share of the cost of a new battery.</summary>
    public double? CostOf(double ppm) => ppm / 1e6 * _vehicle.CapacityKwh * _instance.BatteryCostPerKwh;

    private double Ppm(double depthKwh) => (_vehicle.Stress ?? _instance.Stress).Ppm(depthKwh, _vehicle.CapacityKwh);

    private double Weighted(IReadOnlyList<double> perKwh) => Hours * _profile.Kw.Select((kw, i) => kw * perKwh[_profile.First + i]).Sum();
}
