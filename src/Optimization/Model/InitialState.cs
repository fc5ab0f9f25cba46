namespace V2GService.Optimization.Model;

/// <summary>Where one stay stands when its free periods begin, and what it is to be given from then on.</summary>
/// <param name="Index">The vehicle's place in the instance.</param>
/// <param name="Stay">The vehicle on the horizon; with a count, the <see cref="Aggregate"/> of all of them.</param>
/// <param name="Policy">The instance's policy.</param>
/// <param name="Past">Its battery under the powers that are history.</param>
/// <param name="First">Its first free period.</param>
internal sealed record InitialState(int Index, Stay Stay, Policy Policy, Battery Past, int First)
{
    private readonly double[] _drivenKwh = Sorted.RunningSums(Past.TripKwh);

    public int Periods { get; } = Math.Max(0, Stay.End - First);

    /// <summary>How many vehicles its energies are the sum of.</summary>
    public int Count { get; init; } = 1;

    /// <summary>Less energy than this is rounding.</summary>
    public double NegligibleKwh => Count * PastTrips.NegligibleKwh;

    public double HeldKwh { get; } = Past.EnergyAt(First);

    /// <summary>What each trip takes, once its shortfall is taken off.</summary>
    public double[] TripKwh
    {
        get;
        init => (field, _drivenKwh) = (value, Sorted.RunningSums(value));
    } = Past.TripKwh;

    /// <summary>The least net gain of the whole stay, once its shortfall is taken off. Until that is settled there is none.</summary>
    public double GrantedKwh { get; init; } = double.NegativeInfinity;

    /// <summary>By period, the ready charge that it is to hold at the end, before any trip. Until that is settled there is none.</summary>
    public double[]? ReadyKwh { get; init; }

    /// <summary>Whether its charger's power to discharge may be used.</summary>
    public bool Discharges { get; init; } = true;

    /// <summary>Whether its promise may be raised to what whole periods at its least power add up to.</summary>
    public bool RoundsUp { get; init; } = true;

    /// <summary>By period, its power in the plan that is being followed. Null if it has none there.</summary>
    public double[]? PlannedKw { get; init; }

    /// <summary>Set if it is no vehicle but <see cref="CurtailableSolar"/>: by period, the most that may go.</summary>
    public double[]? CurtailableKw { get; init; }

    /// <summary>See <see cref="Commitments.NeverOverfills"/>.</summary>
    public bool NeverOverfills { get; init; }

    public Urgency Urgency { get; init; } = Urgency.None;

    /// <summary>The indexes of the trips that set out in one of the free periods, which count from <see cref="First"/>.</summary>
    public IEnumerable<int> TripsIn(int period) =>
        Enumerable.Range(Stay.TripsBefore(First + period), Stay.TripsBefore(First + period + 1) - Stay.TripsBefore(First + period));

    /// <summary>What the free periods' trips have taken by an edge.</summary>
    public double DrivenKwh(int edge) => _drivenKwh[Stay.TripsBefore(First + Math.Max(0, edge))] - _drivenKwh[Stay.TripsBefore(First)];

    /// <summary>What the charger must have added by the end of a period for the battery to hold some energy, before any trip.</summary>
    public double ChargeToHold(int period, double kwh) => kwh - HeldKwh + DrivenKwh(period);

    /// <summary>What the charger must add in the free periods for the whole stay to end with a net gain.</summary>
    public double ChargeFor(double gainKwh) => Stay.Vehicle.ArrivalKwh + gainKwh - HeldKwh + DrivenKwh(Periods);
}
