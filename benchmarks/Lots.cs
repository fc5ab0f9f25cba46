using System.Collections.Immutable;
using System.Text.Json;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Generation;

namespace V2GService.Benchmarks;

/// <summary>The lots of real sites, stored or drawn with fixed seeds.</summary>
internal static class Lots
{
    private const double Efficiency = 0.92;

    /// <summary>From benchmarks/sites, with the objective that it is meant for.</summary>
    public static (Instance Instance, Objective Objective) Site(string name)
    {
        JsonNode site = JsonNode.Parse(File.ReadAllText(Path.Combine(Harness.Root, "benchmarks", "sites", name + ".json")))!;
        return (site["instance"].Deserialize<Instance>(Json.Options)!, site["options"].Deserialize<SolveOptions>(Json.Options)!.Objective);
    }

    /// <summary>From benchmarks/long. All are meant for the bill.</summary>
    public static Instance Long(string name) => Site(Path.Combine("..", "long", name)).Instance;

    public static Instance Lossy(Instance lot, double efficiency = Efficiency) =>
        lot with { Station = lot.Station with { ChargeEfficiency = efficiency, DischargeEfficiency = efficiency } };

    /// <summary>Just over half of what the chargers could draw together, and a quarter of what they could feed.</summary>
    public static Instance Tight(Instance lot) =>
        lot with { Station = lot.Station with { ImportLimitKw = 2.2 * lot.Vehicles.Length, ExportLimitKw = lot.Vehicles.Length } };

    /// <summary>A drawn lot with so many of each vehicle, beside a load that is as many times larger.</summary>
    public static Instance Kinds(int kinds, int count)
    {
        Instance lot = Harness.Drawn(kinds, 113);
        return lot with
        {
            BaseLoadKw = [.. lot.BaseLoadKw.Select(kw => kw * count)],
            SolarKw = [.. lot.SolarKw!.Value.Select(kw => kw * count)],
            Vehicles = [.. lot.Vehicles.Select(vehicle => vehicle with { Count = count })],
        };
    }

    public static Instance WholeDay(int vehicles, long seed, int periodMinutes) => LotGenerator.Draw(
        new GeneratorRequest { Vehicles = vehicles, Seed = seed, PeriodMinutes = periodMinutes, StartHour = 0, EndHour = 24 });

    /// <summary>Drawn days, one after another.</summary>
    public static Instance Days(int days, int vehiclesADay, long seed, int periodMinutes)
    {
        Instance[] drawn = [.. Enumerable.Range(0, days).Select(day => WholeDay(vehiclesADay, seed + day, periodMinutes))];
        return drawn[0] with
        {
            BaseLoadKw = [.. drawn.SelectMany(_ => drawn[0].BaseLoadKw)],
            SolarKw = [.. drawn.SelectMany(_ => drawn[0].SolarKw!.Value)],
            Vehicles = [.. drawn.SelectMany((day, later) => day.Vehicles.Select(vehicle => vehicle with
            {
                Id = $"{vehicle.Id}-{later}",
                Arrival = vehicle.Arrival.AddDays(later),
                Departure = vehicle.Departure.AddDays(later),
            }))],
        };
    }

    /// <summary>Every arrival is up to 14 minutes later, and every departure as much earlier.</summary>
    public static Instance OffTheGrid(Instance lot)
    {
        Random random = new(1);
        Vehicle Moved(Vehicle vehicle) => vehicle with
        {
            Arrival = vehicle.Arrival.AddMinutes(random.Next(15)),
            Departure = vehicle.Departure.AddMinutes(-random.Next(15)),
        };
        return lot with { Vehicles = [.. lot.Vehicles.Select(Moved)] };
    }

    /// <summary>4 feeders, 16 boards and 80 panels, which allow 2.4, 2.7 and 3 kW a vehicle, and half of that for export.</summary>
    public static Instance OnCircuits(Instance lot)
    {
        Circuit Node(string level, int index, int count, double kw, string? parent) => new()
        {
            Id = $"{level}-{index}",
            ParentId = parent,
            ImportLimitKw = kw * lot.Vehicles.Length / count,
            ExportLimitKw = kw * lot.Vehicles.Length / count / 2,
        };
        return lot with
        {
            Circuits =
            [
                .. Enumerable.Range(0, 4).Select(i => Node("feeder", i, 4, 2.4, null)),
                .. Enumerable.Range(0, 16).Select(i => Node("board", i, 16, 2.7, $"feeder-{i / 4}")),
                .. Enumerable.Range(0, 80).Select(i => Node("panel", i, 80, 3, $"board-{i / 5}")),
            ],
            Vehicles = [.. lot.Vehicles.Select((vehicle, i) => vehicle with { CircuitId = $"panel-{i % 80}" })],
        };
    }

    /// <summary>Three prices by the time of day, and a charge on the month's peak.</summary>
    public static Instance Billed(Instance lot)
    {
        double Price(int period) => lot.Start.AddMinutes(period * lot.PeriodMinutes).Hour switch
        {
            >= 16 and < 21 => 0.45,
            >= 22 or < 6 => 0.14,
            _ => 0.24,
        };
        Tariff tariff = new()
        {
            ImportPricePerKwh = [.. Enumerable.Range(0, lot.BaseLoadKw.Length).Select(Price)],
            DemandCharges = [new DemandCharge { PricePerKw = 15 }],
            BillingDays = 30,
        };
        return lot with { Tariff = tariff, BatteryCostPerKwh = 150 };
    }

    /// <summary>961 stays at odd times over 2,976 quarter hours.</summary>
    public static Instance Month(bool discharges)
    {
        Instance month = Billed(OffTheGrid(Days(31, 31, 200, 15)));
        return discharges ? Lossy(month) : month with { Station = month.Station with { MaxDischargeKw = 0 } };
    }

    /// <summary>The battery's month, again and again for a year, with so many commuters on each working day.</summary>
    public static Instance Year(int commuters)
    {
        const int DaysAYear = 365, PeriodsADay = 96;
        Instance month = Long("battery-month");
        Random random = new(3);
        ImmutableArray<double> Repeated(ImmutableArray<double> series, double noise) => [.. Enumerable.Range(0, DaysAYear * PeriodsADay)
            .Select(t => Math.Round(series[t % series.Length] * (1 + (noise * (random.NextDouble() - 0.5))), 3))];
        Vehicle Commuter(int day, int i) => new()
        {
            Id = $"car-{day}-{i}",
            Arrival = month.Start.AddDays(day).AddMinutes(random.Next(7 * 60, 10 * 60)),
            Departure = month.Start.AddDays(day).AddMinutes(random.Next(15 * 60, 19 * 60)),
            CapacityKwh = 60,
            ArrivalKwh = random.Next(20, 40),
            MinKwh = 12,
            RequestedKwh = random.Next(5, 15),
            MaxChargeKw = 11,
            MaxDischargeKw = 11,
        };
        IEnumerable<int> workingDays = Enumerable.Range(0, DaysAYear)
            .Where(day => month.Start.AddDays(day).DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday));
        Tariff tariff = month.Tariff!;
        return month with
        {
            BaseLoadKw = Repeated(month.BaseLoadKw, 0.1),
            SolarKw = month.SolarKw is { } solar ? Repeated(solar, 0.1) : null,
            Site = month.Site! with { ImportLimitKw = month.Site.ImportLimitKw + (2 * commuters) },
            Tariff = tariff with
            {
                ImportPricePerKwh = Repeated(tariff.ImportPricePerKwh, 0),
                ExportPricePerKwh = tariff.ExportPricePerKwh is { } export ? Repeated(export, 0) : null,
                DemandCharges = [.. Enumerable.Range(0, 12).Select(m => tariff.DemandCharges!.Value[0] with
                {
                    During = [new TimeRange { Start = month.Start.AddMonths(m), End = month.Start.AddMonths(m + 1) }],
                })],
            },
            Vehicles =
            [
                month.Vehicles[0] with { Departure = month.Start.AddDays(DaysAYear) },
                .. workingDays.SelectMany(day => Enumerable.Range(0, commuters).Select(i => Commuter(day, i))),
            ],
        };
    }

    /// <summary>Three days of quarter hours, with two trips a day, a taper and a limit on the depot.</summary>
    public static Instance Buses(int count)
    {
        const int DaysRun = 3;
        Instance depot = Days(DaysRun, 1, 300, 15);
        Random random = new(2);
        Trip Duty(int day, int hour)
        {
            DateTimeOffset departure = depot.Start.AddDays(day).AddMinutes((60 * hour) + random.Next(120));
            return new Trip { Departure = departure, Arrival = departure.AddMinutes(random.Next(200, 300)), Kwh = random.Next(70, 140) };
        }

        Vehicle Bus(int i) => new()
        {
            Id = $"bus-{i}",
            Arrival = depot.Start,
            Departure = depot.Start.AddDays(DaysRun),
            CapacityKwh = 350,
            ArrivalKwh = random.Next(150, 250),
            RequestedKwh = 0,
            MinKwh = 50,
            Trips = [.. Enumerable.Range(0, DaysRun).SelectMany(day => new[] { Duty(day, 5), Duty(day, 14) })],
        };
        return Billed(Lossy(depot with
        {
            BaseLoadKw = [.. depot.BaseLoadKw.Select(_ => 10.0 * count)],
            SolarKw = null,
            Station = new Station
            {
                MaxChargeKw = 80,
                MaxDischargeKw = 80,
                ImportLimitKw = 35 * count,
                Taper = new Taper { FromShare = 0.8, FullKw = 15 },
            },
            Vehicles = [.. Enumerable.Range(0, count).Select(Bus)],
        }));
    }
}
