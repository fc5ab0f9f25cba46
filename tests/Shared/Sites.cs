using System.Collections.Immutable;
using static V2GService.Testing.Lots;

namespace V2GService.Testing;

[Flags]
internal enum Features
{
    None = 0,
    LeastPowers = 1,
    Limits = 2,
    Fleets = 4,
    All = LeastPowers | Limits | Fleets,
    Storage = 8,
    Wishes = 16,
    Ready = 32,
    GridSide = 64,
    Backup = 128,
}

/// <summary>Seeded random lots with what a real site has. All have losses at times, odd times, and the data for every objective.</summary>
internal sealed class Sites(int seed, Features features)
{
    private readonly Random _random = new(seed ^ 0x5eed);

    public static Instance Draw(int seed, Features features, int mostVehicles = 3, int mostPeriods = 7) =>
        new Sites(seed, features).Extend(Lots.Random(seed, mostVehicles, mostPeriods));

    /// <summary>One of those that are set against degradation, which totalCost is not.</summary>
    public static Objective ObjectiveFor(int seed) => (Objective)(seed % (int)Objective.TotalCost);

    private bool Sometimes() => _random.Next(3) == 0;

    private double Between(double least, double most) => Math.Round(least + ((most - least) * _random.NextDouble()), 2);

    private ImmutableArray<double> Series(Instance lot, double least, double most) => [.. lot.BaseLoadKw.Select(_ => Between(least, most))];

    private Instance Extend(Instance lot)
    {
        ImmutableArray<double> prices = Series(lot, -0.1, 0.5);
        DemandCharge charge = new()
        {
            PricePerKw = Between(0, 2),
            ReachedKw = Sometimes() ? Between(0, 20) : 0,
            WindowMinutes = Sometimes() ? 120 : null,
            During = Sometimes() ? [new TimeRange { Start = Start.AddHours(0.5), End = Start.AddHours(Between(2.5, 5)) }] : null,
        };
        lot = lot with
        {
            SolarKw = Sometimes() ? Series(lot, 0, 25) : null,
            Station = _random.Next(2) == 0 ? lot.Station with { ChargeEfficiency = 0.92, DischargeEfficiency = 0.9 } : lot.Station,
            TargetKw = Series(lot, -5, 25),
            Co2GramsPerKwh = Series(lot, 0, 800),
            Tariff = new Tariff
            {
                ImportPricePerKwh = prices,
                ExportPricePerKwh = [.. prices.Select(price => Sometimes() ? price : price - Between(0, 0.3))],
                DemandCharges =
                    Sometimes() ? null : [charge, .. Sometimes() ? [new DemandCharge { PricePerKw = 0.5 }] : (DemandCharge[])[]],
            },
        };
        lot = features.HasFlag(Features.Fleets) ? lot with { Vehicles = [.. lot.Vehicles.Select(WithWork)] } : lot;
        lot = features.HasFlag(Features.LeastPowers) ? lot with { Vehicles = [.. lot.Vehicles.Select(WithLeastPowers)] } : lot;
        lot = features.HasFlag(Features.Storage) ? WithBattery(lot) : lot;
        lot = features.HasFlag(Features.Limits) ? WithLimits(lot) : lot;
        Extras extras = new(seed);
        lot = features.HasFlag(Features.Wishes) ? extras.WithWishes(lot) : lot;
        lot = features.HasFlag(Features.Ready) ? extras.WithReadyCharges(lot) : lot;
        lot = features.HasFlag(Features.GridSide) ? extras.WithGridSide(lot) : lot;
        return features.HasFlag(Features.Backup) ? extras.WithBackup(lot) : lot;
    }

    private Vehicle WithWork(Vehicle vehicle)
    {
        double hours = (vehicle.Departure - vehicle.Arrival).TotalHours;
        double[] times = [.. Enumerable.Range(0, 2 * _random.Next(3)).Select(_ => Between(0, hours - 0.01)).Distinct().Order()];
        return vehicle with
        {
            Trips = [.. times.Chunk(2).Where(pair => pair.Length == 2).Select(pair => new Trip
            {
                Departure = vehicle.Arrival.AddHours(pair[0]),
                Arrival = vehicle.Arrival.AddHours(pair[1]),
                Kwh = Sometimes() ? Between(0, 40) : Between(0, 6),
            })],
            Taper = _random.Next(2) == 0 ? new Taper { FromShare = Between(0, 0.9), FullKw = Between(0, 4) } : null,
            ChargeEfficiency = Sometimes() ? Between(0.8, 1) : null,
            DischargeEfficiency = Sometimes() ? Between(0.8, 1) : null,
        };
    }

    private Vehicle WithLeastPowers(Vehicle vehicle) => vehicle with
    {
        MinChargeKw = Math.Min(Math.Min(vehicle.MaxChargeKw ?? 7, vehicle.Taper?.FullKw ?? 7), Sometimes() ? Between(0.1, 8) : 1.38),
        MinDischargeKw = Math.Min(vehicle.MaxDischargeKw ?? 7, Sometimes() ? Between(0, 5) : 1.38),
    };

    private Instance WithBattery(Instance lot)
    {
        double capacity = Between(5, 30);
        Vehicle battery = Car("battery", 0, lot.BaseLoadKw.Length, held: Between(0, capacity)) with { CapacityKwh = capacity };
        return lot with { Vehicles = [.. lot.Vehicles, battery] };
    }

    private Instance WithLimits(Instance lot)
    {
        int count = lot.Vehicles.Length;
        Circuit Fused(string id, string? parent, double most) => new()
        {
            Id = id,
            ParentId = parent,
            ImportLimitKw = Sometimes() ? null : Between(2, most),
            ExportLimitKw = Sometimes() ? Between(0, most) : null,
            OtherLoadKw = Sometimes() ? Series(lot, -2, 4) : null,
        };
        string?[] ids = [null, "feeder", "east", "west", "east"];
        return lot with
        {
            Site = Sometimes() ? new GridConnection { ImportLimitKw = Between(10, 18 * count), ExportLimitKw = Between(0, 10) } : null,
            Circuits = [Fused("east", "feeder", 4 * count), Fused("feeder", null, 7 * count), Fused("west", "feeder", 3 * count)],
            Vehicles = [.. lot.Vehicles.Select(vehicle => vehicle with
            {
                CircuitId = ids[_random.Next(ids.Length)],
                Arrival = vehicle.Trips is null && Sometimes() ? vehicle.Arrival.AddMinutes(_random.Next(10)) : vehicle.Arrival,
                Departure = Sometimes() ? vehicle.Departure.AddMinutes(_random.Next(50)) : vehicle.Departure,
            })],
        };
    }
}
