namespace V2GService.Optimization.Live.Backtests;

/// <summary>
/// Plays a site's past minute by minute. A controller learns only what chargers and a meter would tell it, and the meter is a minute
/// late. It is asked whenever something happens, and every five minutes.
/// </summary>
internal sealed class SimulatedSite
{
    private const double MinutesAnHour = 60;
    private const int MinutesBetweenUpdates = 5;
    private const double RoundingKw = 2e-3;

    private readonly Lot _lot;
    private readonly Car[] _cars;
    private readonly int _period;

    /// <param name="lot">The time to play, with each stay as it really was. Its expectedVehicles are what drivers declared.</param>
    public SimulatedSite(Lot lot)
    {
        (_lot, _period) = (lot, lot.Instance.PeriodMinutes);
        var declared = (lot.Instance.ExpectedVehicles ?? []).ToDictionary(vehicle => vehicle.Id);
        _cars = [.. lot.Stays.Select(stay => new Car(stay, declared.GetValueOrDefault(stay.Vehicle.Id), lot))];
    }

    /// <summary>The minutes in which vehicles drew power past the site's import limit, but for the first of each period.</summary>
    public int MinutesOverLimit { get; private set; }

    /// <summary>By vehicle, what it wanted and what it got, in kWh in its battery.</summary>
    public IEnumerable<(double WantedKwh, double GotKwh)> Served => _cars.Select(car => car.Served);

    /// <param name="control">Gives the power of each vehicle of an update.</param>
    /// <param name="played">Is told the share of the time that has been played.</param>
    public Schedule Play(Func<SiteNews, IEnumerable<double>> control, Action<double> played)
    {
        ILookup<int, Car> arriving = _cars.ToLookup(car => car.Arrival);
        (List<Car> here, bool hasNews, int minutes) = ([], true, _lot.Horizon.Periods * _period);
        Limit site = _lot.Limits.All[LimitTree.Site];
        for (int minute = 0; minute < minutes; minute++)
        {
            here.AddRange(arriving[minute]);
            hasNews |= here.RemoveAll(car => car.Departure <= minute) > 0;
            hasNews |= arriving.Contains(minute) || here.Exists(car => car.Turns(minute));
            if (hasNews || minute % _period == 0 || (here.Count > 0 && (minute % MinutesBetweenUpdates == 0 || minute % _period == 1)))
            {
                SiteNews news = new()
                {
                    Now = _lot.Instance.Start.AddMinutes(minute),
                    NetKw = _lot.LoadKw[Math.Max(0, minute - 1) / _period] + here.Sum(car => car.Kw),
                    Vehicles = [.. here.Select(car => car.News(minute))],
                };
                foreach ((Car car, double kw) in here.Zip(control(news)))
                {
                    car.OfferedKw = kw;
                }

                played((double)minute / minutes);
            }

            hasNews = here.ConvertAll(car => car.Draw(minute)).Contains(true);
            double fleetKw = here.Sum(car => car.Kw);
            MinutesOverLimit += minute % _period > 0 && fleetKw > site.RoomKw(minute / _period, 1) + (here.Count * RoundingKw) ? 1 : 0;
        }

        return new Schedule([.. _cars.Select(car => car.Profile)]);
    }

    private sealed class Car
    {
        private readonly Stay _stay;
        private readonly VehicleNews _told;
        private readonly (int From, int Until, double Kwh)[] _trips;
        private readonly double[] _meanKw;
        private readonly double _mostKwh;
        private readonly int _period;
        private double _heldKwh;
        private double _deliveredKwh;
        private double _missedTripKwh;

        public Car(Stay stay, Vehicle? declared, Lot lot)
        {
            int Minute(DateTimeOffset time) => (int)Math.Round(Math.Max(0, (time - lot.Instance.Start).TotalMinutes));

            Vehicle real = stay.Vehicle;
            (_stay, _heldKwh, _meanKw, _period) = (stay, real.ArrivalKwh, new double[stay.End - stay.First], lot.Instance.PeriodMinutes);
            (Arrival, Departure) = (Minute(real.Arrival), Minute(real.Departure));
            _trips = [.. (real.Trips ?? []).Select(trip => (Minute(trip.Departure), Minute(trip.Arrival), trip.Kwh))];
            bool isKnown = stay.DischargeKw > 0 || real.Trips is not null || (real.DepartureKwh ?? real.ReadyKwh) is not null;
            bool isStorage = stay is { DischargeKw: > 0, WantedKwh: 0, Trips: [] } && stay.End - stay.First == lot.Horizon.Periods;
            _mostKwh = isKnown ? stay.CeilingKwh : Math.Min(stay.CeilingKwh, real.ArrivalKwh + stay.WantedKwh);
            _told = Told(real, isKnown) with
            {
                Departure = isStorage ? null : declared?.Departure ?? (isKnown ? real.Departure : null),
                RequestedKwh = isStorage ? null : declared?.RequestedKwh ?? (isKnown ? real.RequestedKwh : null),
                DepartureKwh = isStorage ? null : real.DepartureKwh,
            };
        }

        public int Arrival { get; }

        public int Departure { get; }

        public double OfferedKw { get; set; }

        public double Kw { get; private set; }

        public PowerProfile Profile => new(_stay.First, [.. _meanKw]);

        /// <summary>Nobody wants more than its charger could give.</summary>
        public (double WantedKwh, double GotKwh) Served
        {
            get
            {
                double drivenKwh = _stay.Trips.Sum(trip => trip.Kwh);
                double pluggedHours = _stay.Hours * _stay.Plugged.Sum(part => part.Until - part.From);
                double wanted = Math.Min(_stay.WantedKwh, _stay.CeilingKwh - _stay.Vehicle.ArrivalKwh) + drivenKwh;
                wanted = Math.Min(wanted, pluggedHours * _stay.ChargeKw * _stay.ChargeEfficiency);
                return (wanted, Math.Clamp(_heldKwh - _stay.Vehicle.ArrivalKwh + drivenKwh - _missedTripKwh, 0, wanted));
            }
        }

        public bool Turns(int minute) => Array.Exists(_trips, trip => trip.From == minute || trip.Until == minute);

        public VehicleNews News(int minute) => _told with
        {
            DeliveredKwh = _deliveredKwh,
            PowerKw = IsAway(minute) ? 0 : Kw,
            EnergyKwh = _told.CapacityKwh is null ? null : Math.Max(0, _heldKwh - _trips.Sum(trip => trip.From == minute ? trip.Kwh : 0)),
        };

        /// <summary>Plays one minute. Returns whether it has slowed down by itself.</summary>
        public bool Draw(int minute)
        {
            _heldKwh -= _trips.Sum(trip => trip.From == minute ? trip.Kwh : 0);
            (_missedTripKwh, _heldKwh) = (_missedTripKwh + Math.Max(0, -_heldKwh), Math.Max(0, _heldKwh));
            double least = OfferedKw > 0 ? _stay.LeastChargeKw : _stay.LeastDischargeKw, before = Kw;
            double offered = IsAway(minute) || Math.Abs(OfferedKw) < least - RoundingKw ? 0 : OfferedKw;
            double taperedKw = _stay.ChargeKw - (_stay.TaperKwPerKwh * Math.Max(0, _heldKwh - _stay.TaperFromKwh));
            double mostKw = Math.Min(taperedKw, MinutesAnHour * Math.Max(0, _mostKwh - _heldKwh) / _stay.ChargeEfficiency);
            double spareKwh = Math.Max(0, _heldKwh - _stay.FloorKwh) * _stay.DischargeEfficiency;
            double mostFeedKw = Math.Min(_stay.DischargeKw, MinutesAnHour * spareKwh);
            Kw = Math.Clamp(offered, -mostFeedKw, mostKw);
            _heldKwh += (Kw > 0 ? Kw * _stay.ChargeEfficiency : Kw / _stay.DischargeEfficiency) / MinutesAnHour;
            _deliveredKwh += Kw / MinutesAnHour;
            _meanKw[Math.Clamp((minute / _period) - _stay.First, 0, _meanKw.Length - 1)] += Kw / _period;
            return Kw < Math.Min(Math.Min(before, offered), taperedKw) - RoundingKw;
        }

        private static VehicleNews Told(Vehicle real, bool isKnown) => new()
        {
            Id = real.Id,
            Arrival = real.Arrival,
            MaxChargeKw = real.MaxChargeKw,
            MinChargeKw = real.MinChargeKw,
            MaxDischargeKw = real.MaxDischargeKw,
            MinDischargeKw = real.MinDischargeKw,
            ChargeEfficiency = real.ChargeEfficiency,
            DischargeEfficiency = real.DischargeEfficiency,
            CircuitId = real.CircuitId,
            Priority = real.Priority,
            Lines = real.Lines,
            Phases = real.Phases,
            Volts = real.Volts,
            CapacityKwh = isKnown ? real.CapacityKwh : null,
            MinKwh = real.MinKwh,
            MaxKwh = real.MaxKwh,
            Taper = real.Taper,
            Trips = real.Trips,
            Stress = real.Stress,
            MaxDegradationPpm = real.MaxDegradationPpm,
            Backup = real.Backup,
            ReadyKwh = real.ReadyKwh,
            ReadyBy = real.ReadyBy,
            WorthPerKwh = real.WorthPerKwh,
        };

        private bool IsAway(int minute) => Array.Exists(_trips, trip => trip.From <= minute && minute < trip.Until);
    }
}
