namespace V2GService.Domain;

/// <summary>A vehicle placed on the horizon, with every default filled in. Times are in periods after the start.</summary>
internal sealed class Stay
{
    public Stay(Vehicle vehicle, Instance instance, Horizon horizon)
    {
        Vehicle = vehicle;
        double departure = horizon.PositionOf(vehicle.Departure);
        double from = Math.Clamp(horizon.PositionOf(vehicle.Arrival), 0, horizon.Periods);
        double until = Math.Clamp(departure, 0, horizon.Periods);
        First = (int)Math.Floor(from);
        End = until > from ? (int)Math.Ceiling(until) : First;
        double since = vehicle.Carried is { } carried ? Math.Min(from, horizon.PositionOf(carried.Since)) : from;
        ShareInside = until > from ? (until - since) / (departure - since) : 0;
        StartKwh = vehicle.ArrivalKwh + (vehicle.Carried?.GainedKwh ?? 0);
        EarlierTurnsKwh = [.. (vehicle.Carried?.OpenTurnsKwh ?? []).Select(kwh => StartKwh + kwh)];
        CapPpm = vehicle.MaxDegradationPpm - (vehicle.Carried?.DegradationPpm ?? 0) ?? double.PositiveInfinity;
        Plugged = PluggedBetween(from, until, vehicle, horizon);
        Trips = [.. (vehicle.Trips ?? [])
            .Select(trip => (Period: (int)Math.Max(-1, Math.Floor(horizon.PositionOf(trip.Departure))), trip.Kwh))
            .Where(trip => trip.Period < horizon.Periods)];

        Station station = instance.Station;
        ChargeKw = vehicle.MaxChargeKw ?? station.MaxChargeKw;
        DischargeKw = vehicle.MaxDischargeKw ?? station.MaxDischargeKw;
        LeastChargeKw = ChargeKw > 0 ? vehicle.MinChargeKw ?? station.MinChargeKw : 0;
        LeastDischargeKw = DischargeKw > 0 ? vehicle.MinDischargeKw ?? station.MinDischargeKw : 0;
        ChargeEfficiency = vehicle.ChargeEfficiency ?? station.ChargeEfficiency;
        DischargeEfficiency = vehicle.DischargeEfficiency ?? station.DischargeEfficiency;
        if ((vehicle.Taper ?? station.Taper) is { } taper)
        {
            TaperFromKwh = taper.FromShare * vehicle.CapacityKwh;
            TaperKwPerKwh = Math.Max(0, ChargeKw - taper.FullKw) / (vehicle.CapacityKwh - TaperFromKwh);
        }

        FloorKwh = Math.Min(vehicle.MinKwh, vehicle.ArrivalKwh);
        CeilingKwh = Math.Max(vehicle.MaxKwh ?? vehicle.CapacityKwh, vehicle.ArrivalKwh);
        ReadyKwh = vehicle.ReadyKwh ?? 0;
        ReadyEdge = vehicle.ReadyBy is { } due ? (int)Math.Clamp(horizon.PositionOf(due), 0, horizon.Periods + 1) : 0;
        PromisedKwh = ShareInside > 0 && vehicle.DepartureKwh is { } least
            ? least - vehicle.ArrivalKwh
            : ShareInside * instance.Policy.MinDeliveredFraction * vehicle.RequestedKwh;
        double neededKwh = Math.Max(ReadyKwh, vehicle.DepartureKwh ?? 0) - vehicle.ArrivalKwh;
        MostKwh = Math.Max(neededKwh, instance.Policy.MaxDeliveredFraction * vehicle.RequestedKwh ?? double.PositiveInfinity);
        WantedKwh = Math.Max(neededKwh, Math.Min(vehicle.RequestedKwh, MostKwh));
        Stress = vehicle.Stress ?? instance.Stress;
        Hours = horizon.Hours;
    }

    public Vehicle Vehicle { get; }

    /// <summary>How many identical vehicles it stands for. All other figures are those of one.</summary>
    public int Count => Vehicle.Count ?? 1;

    /// <summary>The period in which it arrives.</summary>
    public int First { get; }

    /// <summary>One past the period in which it leaves for good.</summary>
    public int End { get; }

    /// <summary>The length of a period.</summary>
    public double Hours { get; }

    /// <summary>The half-open intervals within the horizon during which it is plugged in, in order.</summary>
    public (double From, double Until)[] Plugged { get; }

    /// <summary>The trips that set out before the horizon ends, each with the period in which it does; −1 is before the start.</summary>
    public (int Period, double Kwh)[] Trips { get; }

    /// <summary>The share of the stay, from when it is first served, that lies before the end.</summary>
    public double ShareInside { get; }

    /// <summary>Its energy at the start, had it made no trip.</summary>
    public double StartKwh { get; }

    /// <summary>The turning points before the start whose cycles are still open, on the same scale.</summary>
    public double[] EarlierTurnsKwh { get; }

    /// <summary>The most degradation that it may bear within the horizon.</summary>
    public double CapPpm { get; }

    public double ChargeKw { get; }

    public double DischargeKw { get; }

    public double LeastChargeKw { get; }

    public double LeastDischargeKw { get; }

    public double ChargeEfficiency { get; }

    public double DischargeEfficiency { get; }

    public double TaperFromKwh { get; }

    /// <summary>By how much the charging limit falls for each kWh above <see cref="TaperFromKwh"/>; 0 without a taper.</summary>
    public double TaperKwPerKwh { get; }

    public double FloorKwh { get; }

    public double CeilingKwh { get; }

    /// <summary>Its ready charge; 0 without one.</summary>
    public double ReadyKwh { get; }

    /// <summary>The first boundary between periods at which the ready charge is due.</summary>
    public int ReadyEdge { get; }

    /// <summary>The net gain at which it would stop by itself.</summary>
    public double WantedKwh { get; }

    /// <summary>The least net gain, trips included, before any shortfall.</summary>
    public double PromisedKwh { get; }

    /// <summary>The most net gain; infinite when only the battery limits it.</summary>
    public double MostKwh { get; }

    public StressCurve Stress { get; }

    /// <summary>The share of a period during which it is plugged in, 0 to 1.</summary>
    public double Presence(int period)
    {
        double share = 0;
        foreach ((double from, double until) in PartsIn(period))
        {
            share += Math.Max(0, Math.Min(until, period + 1) - Math.Max(from, period));
        }

        return share;
    }

    /// <summary>The parts of a period during which it is plugged in.</summary>
    public IEnumerable<(double From, double Until)> PluggedDuring(int period) =>
        PartsIn(period).Select(part => (Math.Max(part.From, period), Math.Min(part.Until, period + 1)));

    /// <summary>How many of its trips set out before a period.</summary>
    public int TripsBefore(int period) => Sorted.CountBefore(Trips, period, static (trip, at) => trip.Period < at);

    public bool IsPluggedAt(double instant)
    {
        foreach ((double from, double until) in PartsIn((int)instant))
        {
            if (from <= instant && instant < until)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The most that a period can add to a battery that begins it with some energy, by the charger and the taper.</summary>
    public double MostGainKwh(int period, double heldKwh)
    {
        double kwhPerKw = Presence(period) * Hours * ChargeEfficiency;
        double tapered = kwhPerKw * (ChargeKw - (TaperKwPerKwh * (heldKwh - TaperFromKwh))) / (1 + (kwhPerKw * TaperKwPerKwh));
        return Math.Clamp(tapered, 0, kwhPerKw * ChargeKw);
    }

    private ArraySegment<(double From, double Until)> PartsIn(int period)
    {
        int first = Sorted.CountBefore(Plugged, period, static (part, at) => part.Until <= at);
        return new(Plugged, first, Sorted.CountBefore(Plugged.AsSpan(first), period + 1, static (part, at) => part.From < at));
    }

    private static (double From, double Until)[] PluggedBetween(double from, double until, Vehicle vehicle, Horizon horizon)
    {
        List<(double From, double Until)> parts = [];
        foreach (Trip trip in vehicle.Trips ?? [])
        {
            parts.Add((from, Math.Min(until, horizon.PositionOf(trip.Departure))));
            from = Math.Max(from, horizon.PositionOf(trip.Arrival));
        }

        return [.. parts.Append((From: from, Until: until)).Where(part => part.Until > part.From)];
    }
}
