namespace V2GService.Testing;

/// <summary>Made-up weeks of a site, as a back-test takes them. The fifth begins on the first of July.</summary>
internal static class Pasts
{
    private const int PeriodsADay = 96;

    public static DateTimeOffset Start { get; } = new(2025, 6, 3, 0, 0, 0, TimeSpan.FromHours(-4));

    /// <summary>Commuters who declare about twice what they take, and seldom leave when they said.</summary>
    public static Instance Workplace(int seed, int days, int cars)
    {
        Random random = new(seed);
        Vehicle[] stays = [.. Stays(days, cars, random, (id, day) =>
        {
            double arrival = day + Normal(random, 8.5, 1.2), hours = Math.Max(1, Normal(random, 8, 2));
            return Stay(id, arrival, arrival + hours, 0, Math.Min(6 * hours, Math.Min(60, 12 * Math.Exp(Normal(random, 0, 0.6)))));
        })];
        return Site(days, random, cars / 16.0) with
        {
            Station = new Station { MaxChargeKw = 6.6, MinChargeKw = 1.38 },
            Vehicles = [.. stays],
            ExpectedVehicles = [.. stays.Select(stay => stay with
            {
                Departure = stay.Arrival + ((stay.Departure - stay.Arrival) * (0.6 + (0.6 * random.NextDouble()))),
                RequestedKwh = Math.Min(75, Math.Round(stay.RequestedKwh * (1 + (2 * random.NextDouble())))),
            })],
        };
    }

    /// <summary>Bidirectional vans that come in the dear hours, and leave at dawn.</summary>
    public static Instance Depot(int seed, int days, int vans)
    {
        Random random = new(seed);
        Station station = new() { MaxChargeKw = 11, MaxDischargeKw = 11, MinChargeKw = 1.4, MinDischargeKw = 1.4 };
        return Site(days, random, vans / 16.0) with
        {
            Station = station with { ChargeEfficiency = 0.92, DischargeEfficiency = 0.92 },
            BatteryCostPerKwh = 150,
            Vehicles = [.. Stays(days - 1, vans, random, (id, day) =>
            {
                double held = 25 + (25 * random.NextDouble());
                return Stay(id, day + Normal(random, 16.5, 0.8), day + 30 + random.NextDouble(), held, 72 - held) with { MinKwh = 12 };
            })],
        };
    }

    private static double Normal(Random random, double mean, double deviation) =>
        mean + (deviation * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble()));

    private static bool IsWorkingDay(int day) => Start.AddDays(day).DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

    /// <summary>Nine in ten come on each working day. A stay is drawn from its id and the hour at which its day begins.</summary>
    private static IEnumerable<Vehicle> Stays(int days, int count, Random random, Func<string, double, Vehicle> draw) =>
        from day in Enumerable.Range(0, days).Where(IsWorkingDay)
        from number in Enumerable.Range(1, count)
        where random.NextDouble() < 0.9
        select draw($"ev-{day}-{number}", 24.0 * day);

    private static Vehicle Stay(string id, double from, double until, double held, double requested) => new()
    {
        Id = id,
        Arrival = Start.AddMinutes(Math.Round(60 * from)),
        Departure = Start.AddMinutes(Math.Round(60 * until)),
        CapacityKwh = 80,
        ArrivalKwh = held,
        RequestedKwh = requested,
    };

    private static Instance Site(int days, Random random, double scale)
    {
        double[] levels = [.. Enumerable.Range(0, days).Select(_ => Normal(random, 1, 0.05))];
        double drift = 0;
        double LoadKw(int period)
        {
            (int day, int hour) = (period / PeriodsADay, period % PeriodsADay / 4);
            drift = (0.9 * drift) + Normal(random, 0, 1.5);
            return scale * ((levels[day] * (!IsWorkingDay(day) || hour is < 6 or >= 21 ? 42 : hour < 15 ? 90 : 130)) + drift);
        }

        return new Instance
        {
            Start = Start,
            TimeZone = "America/New_York",
            PeriodMinutes = 15,
            BaseLoadKw = [.. Enumerable.Range(0, days * PeriodsADay).Select(LoadKw)],
            Site = new GridConnection { ImportLimitKw = 200 * scale },
            Station = new Station { MaxChargeKw = 11 },
            Policy = new Policy { MinDeliveredFraction = 1 },
            Tariff = new Tariff
            {
                Currency = "USD",
                Rates =
                [
                    new Rate { ImportPricePerKwh = 0.24 },
                    new Rate { From = "22:00", To = "06:00", ImportPricePerKwh = 0.14 },
                    new Rate { From = "16:00", To = "21:00", ImportPricePerKwh = 0.45 },
                ],
                DemandCharges = [new DemandCharge { PricePerKw = 15, Monthly = true }],
            },
            Vehicles = [],
        };
    }
}
