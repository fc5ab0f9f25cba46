namespace V2GService.Domain;

/// <summary>What a power profile does to one vehicle's battery.</summary>
internal sealed class Battery
{
    // Calendar ageing at 25 °C, from Xu, Oudalov, Ulbig, Andersson and Kirschen (2018): the share of life that a second uses at
    // half charge, and how that grows with the charge.
    private const double LifePerSecond = 4.14e-10;
    private const double ChargeStress = 1.04;
    private const double SecondsAnHour = 3600;

    private readonly Stay _stay;
    private readonly PowerProfile _profile;
    private readonly double[] _drivenKwh;

    /// <param name="stay">The vehicle.</param>
    /// <param name="profile">Its powers.</param>
    /// <param name="shortfalls">Its own shortfalls. A trip that is short takes that much less.</param>
    public Battery(Stay stay, PowerProfile profile, IEnumerable<Shortfall>? shortfalls = null)
    {
        (_stay, _profile) = (stay, profile);
        CycledKwh = new double[profile.Kw.Length + 1];
        CycledKwh[0] = stay.StartKwh;
        for (int i = 0; i < profile.Kw.Length; i++)
        {
            double atPlug = profile.Kw[i] * stay.Hours;
            CycledKwh[i + 1] = CycledKwh[i] + (atPlug > 0 ? atPlug * stay.ChargeEfficiency : atPlug / stay.DischargeEfficiency);
        }

        TripKwh = Array.ConvertAll(stay.Trips, trip => trip.Kwh);
        foreach (Shortfall shortfall in shortfalls ?? [])
        {
            if (shortfall.Trip is { } trip && trip >= 0 && trip < TripKwh.Length)
            {
                TripKwh[trip] -= shortfall.MissingKwh;
            }
        }

        _drivenKwh = Sorted.RunningSums(TripKwh);
    }

    /// <summary>The energies at the edges of the profile's own periods as the charger alone moves them: what wears the battery.</summary>
    public double[] CycledKwh { get; }

    /// <summary>What each of the stay's trips really takes.</summary>
    public double[] TripKwh { get; }

    /// <summary>The net gain within the horizon, apart from trips.</summary>
    public double GainKwh => ChargedAt(int.MaxValue) - _stay.StartKwh;

    public double DischargedKwh => _stay.Hours * _profile.Kw.Sum(kw => Math.Max(-kw, 0));

    /// <summary>Indices count from the profile's first period.</summary>
    public List<DischargeWindow> Windows => Degradation.Windows(_profile.Kw.AsSpan(), CycledKwh);

    /// <summary>This vehicle's term of Eq. 33.</summary>
    public double ChargePpm => Ppm(GainKwh);

    /// <summary>What the energy at the end is worth more than that on arrival.</summary>
    public double? StoredWorth => _stay.Vehicle.WorthPerKwh * (ChargedAt(int.MaxValue) - _drivenKwh[^1] - _stay.Vehicle.ArrivalKwh);

    /// <summary>The life that time uses while it is plugged in.</summary>
    public double CalendarPpm
    {
        get
        {
            double weightedPeriods = 0;
            for (int t = _stay.First; t < _stay.End; t++)
            {
                double share = (((ChargedAt(t) + ChargedAt(t + 1)) / 2) - DrivenBefore(t)) / _stay.Vehicle.CapacityKwh;
                weightedPeriods += _stay.Presence(t) * Math.Exp(ChargeStress * (share - 0.5));
            }

            return 1e6 * LifePerSecond * SecondsAnHour * _stay.Hours * weightedPeriods;
        }
    }

    /// <summary>One battery for each vehicle of a schedule.</summary>
    public static Battery[] AllOf(Lot lot, Schedule schedule)
    {
        ILookup<string, Shortfall> shortfalls = schedule.Shortfalls.ToLookup(shortfall => shortfall.VehicleId);
        return [.. lot.Stays.Zip(schedule.Vehicles, (stay, profile) => new Battery(stay, profile, shortfalls[stay.Vehicle.Id]))];
    }

    /// <summary>The energy at the start of a period, with corrections and trips.</summary>
    public double EnergyAt(int period) => ChargedAt(period) - DrivenBefore(period);

    /// <summary>The energy at the end of a period, before any trip leaves in it.</summary>
    public double BeforeTrips(int period) => ChargedAt(period + 1) - DrivenBefore(period);

    public double DegradationPpm(DegradationModel model) => model == DegradationModel.Rainflow
        ? Degradation.AddedByRainflow(_stay.EarlierTurnsKwh, CycledKwh, Ppm)
        : Windows.Sum(window => Ppm(window.DepthKwh));

    /// <summary>That share of the cost of a new battery.</summary>
    public double? CostOf(double ppm, double? costPerKwh) => ppm / 1e6 * _stay.Vehicle.CapacityKwh * costPerKwh;

    /// <summary>The energy at the plug, each kWh weighted by its period's figure, such as a price.</summary>
    public double? Weighted(IReadOnlyList<double>? perKwh) =>
        perKwh is null ? null : _stay.Hours * _profile.Kw.Select((kw, i) => kw * perKwh[_profile.First + i]).Sum();

    private double ChargedAt(int period)
    {
        double energy = CycledKwh[Math.Clamp(period, _profile.First, _profile.End) - _profile.First];
        foreach (Correction correction in _profile.Corrections)
        {
            energy += correction.Period <= period ? correction.Kwh : 0;
        }

        return energy;
    }

    private double DrivenBefore(int period) => _drivenKwh[_stay.TripsBefore(period)];

    private double Ppm(double depthKwh) => _stay.Stress.Ppm(depthKwh, _stay.Vehicle.CapacityKwh);
}
