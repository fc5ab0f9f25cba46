namespace V2GService.Infrastructure.Generation;

/// <summary>
/// Which of CAISO's days gives the shapes of load and solar: spring is 17 April 2019, summer 6 August 2018, winter 3 January 2019.
/// </summary>
internal enum Season
{
    Spring,
    Summer,
    Winter,
}

/// <summary>A park-and-ride lot to draw, as in Section IV-A of the paper.</summary>
internal sealed record GeneratorRequest
{
    private const int LongestName = 200, MostVehicles = 10_000;

    /// <summary>The horizon must hold some of the hours in which the lot fills, and some in which it empties.</summary>
    private const int LatestStartHour = 9, EarliestEndHour = 16;

    /// <summary>Hardly a vehicle comes before the one hour or leaves after the other.</summary>
    private const int FirstBusyHour = 6, LastBusyHour = 22;

    /// <summary>Stays are drawn until enough are long enough, so the least stay must be this far below the longest.</summary>
    private const int SpareHours = 2;

    /// <summary>Every vehicle must be able to ask for something: it needs room in its battery, and a charger that works.</summary>
    private const double MostArrivalShare = 0.99, LeastChargeKw = 0.1;

    /// <summary>Far beyond any real lot. They catch mistyped fields and keep the arithmetic finite.</summary>
    private const double MostSolarShare = 5, LeastEvShare = 1e-4, MostCostPerKwh = 1e9;

    /// <summary>A label for the instance. Unset: one is made from the settings.</summary>
    public string? Name { get; init; }

    /// <summary>How many vehicles, 1 to 10,000.</summary>
    public int Vehicles { get; init; } = 10;

    /// <summary>Peak solar as a share of the peak load.</summary>
    public double SolarShare { get; init; } = 0.3;

    /// <summary>The energy requested by vehicles as a share of the base load's energy.</summary>
    public double EvShare { get; init; } = 0.05;

    /// <summary>One seed gives one fleet, on every machine.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>If set, expectedVehicles is a second fleet drawn with this seed.</summary>
    public long? ExpectedSeed { get; init; }

    /// <summary>The day whose load and solar shapes are used.</summary>
    public Season Day { get; init; }

    /// <summary>The length of a period in minutes: 5, 10, 15, 20, 30 or 60.</summary>
    public int PeriodMinutes { get; init; } = 15;

    /// <summary>The hour of the day at which the horizon starts.</summary>
    public int StartHour { get; init; } = 6;

    /// <summary>The hour of the day at which it ends, up to 24.</summary>
    public int EndHour { get; init; } = 20;

    /// <summary>Shorter stays are drawn again. In hours.</summary>
    public double MinStayHours { get; init; } = 4;

    /// <summary>The least charge on arrival, as a share of the battery.</summary>
    public double MinArrivalShare { get; init; } = 0.15;

    /// <summary>The most charge on arrival, as a share of the battery.</summary>
    public double MaxArrivalShare { get; init; } = 0.8;

    /// <summary>Each vehicle's minKwh, as a share of its battery.</summary>
    public double ReserveShare { get; init; } = 0.1;

    /// <summary>The chargers and limits. Unset: 4 kW each way, no losses and no limits.</summary>
    public Station Station { get; init; } = new() { MaxChargeKw = 4, MaxDischargeKw = 4 };

    /// <summary>The promise, the least window depth and the resume power.</summary>
    public Policy Policy { get; init; } = new();

    /// <summary>The batteries' stress curve.</summary>
    public StressCurve Stress { get; init; } = new();

    /// <summary>The cost of replacing a battery, in your currency per kWh of capacity.</summary>
    public double? BatteryCostPerKwh { get; init; }

    public void Check(Faults faults)
    {
        faults.Text("name", Name ?? "", 0, LongestName);
        CheckVehicles(Vehicles, faults);
        CheckSolarShare("solarShare", SolarShare, faults);
        CheckEvShare("evShare", EvShare, faults);
        faults.Require(
            PeriodMinutes is 5 or 10 or 15 or 20 or 30 or 60,
            "periodMinutes",
            $"{PeriodMinutes} is not allowed: it must be 5, 10, 15, 20, 30 or 60.");
        bool startFits = faults.Range("startHour", StartHour, 0, LatestStartHour, "the lot fills in the morning");
        bool endFits = faults.Range("endHour", EndHour, EarliestEndHour, TimeSpan.HoursPerDay, "the lot empties in the evening");
        if (startFits && endFits)
        {
            int busyHours = Math.Min(EndHour, LastBusyHour) - Math.Max(StartHour, FirstBusyHour);
            faults.Range("minStayHours", MinStayHours, 0, busyHours - SpareHours, "or few stays would be long enough");
        }

        double leastShare = faults.Range("minArrivalShare", MinArrivalShare, 0, MostArrivalShare) ? MinArrivalShare : 0;
        faults.Range("maxArrivalShare", MaxArrivalShare, leastShare, MostArrivalShare, "at least minArrivalShare");
        faults.Range("reserveShare", ReserveShare, 0, 1);
        faults.Range("batteryCostPerKwh", BatteryCostPerKwh, 0, MostCostPerKwh);
        faults.Range(
            "station.maxChargeKw",
            Station.MaxChargeKw,
            LeastChargeKw,
            InstanceRules.MostPlugKw,
            "requests are drawn from what the charger can deliver");
        InstanceRules.CheckStation(Station, faults.Under("station"));
        InstanceRules.CheckPolicy(Policy, faults.Under("policy"));
        InstanceRules.CheckStress(Stress, faults.Under("stress"));
    }

    public static void CheckVehicles(int vehicles, Faults faults) => faults.Range("vehicles", vehicles, 1, MostVehicles);

    public static void CheckSolarShare(string path, double share, Faults faults) =>
        faults.Range(path, share, 0, MostSolarShare, "0.3 is 30%");

    public static void CheckEvShare(string path, double? share, Faults faults) => faults.Range(path, share, LeastEvShare, 1, "0.05 is 5%");
}
