using System.Text.Json;
using System.Text.Json.Serialization;

namespace V2GService.Testing;

/// <summary>Instances for tests. Unless a test says otherwise, periods are hours from 08:00 UTC and chargers give 10 kW each way.</summary>
internal static class Lots
{
    public static readonly DateTimeOffset Start = new(2024, 6, 3, 8, 0, 0, TimeSpan.Zero);

    public static readonly JsonSerializerOptions JsonOptions =
        new(JsonSerializerDefaults.Web) { Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) } };

    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static Vehicle Car(string id = "a", double from = 0, double until = 4, double held = 20, double requested = 0) => new()
    {
        Id = id,
        Arrival = Start.AddHours(from),
        Departure = Start.AddHours(until),
        CapacityKwh = 40,
        ArrivalKwh = held,
        RequestedKwh = requested,
    };

    public static Instance Of(double[] load, params Vehicle[] vehicles) => new()
    {
        Start = Start,
        PeriodMinutes = 60,
        BaseLoadKw = [.. load],
        Station = new Station { MaxChargeKw = 10, MaxDischargeKw = 10 },
        Policy = new Policy { MinDeliveredFraction = 1 },
        Vehicles = [.. vehicles],
    };

    public static Schedule Plan(params double[][] powers) => new([.. powers.Select(kw => new PowerProfile(0, [.. kw]))]);

    public static Instance Benchmark(string name) =>
        JsonSerializer.Deserialize<Instance>(File.ReadAllText(Path.Combine(Root, "benchmarks", "instances", name + ".json")), JsonOptions)!;

    /// <summary>
    /// A small lot that mixes all that an instance can hold: partial periods, losses, limits, caps, own curves and vehicles with no slack.
    /// </summary>
    public static Instance Random(int seed, int mostVehicles = 3, int mostPeriods = 7, bool losses = true)
    {
        Random random = new(seed);
        bool Sometimes() => random.Next(4) == 0;
        double Between(double least, double most) => Math.Round(least + ((most - least) * random.NextDouble()), 2);

        int periods = random.Next(3, mostPeriods + 1), count = random.Next(1, mostVehicles + 1);
        Vehicle[] fleet = [.. Enumerable.Range(0, count).Select(i =>
        {
            double from = Sometimes() ? Between(-1, periods / 2.0) : random.Next(periods / 2), capacity = Between(15, 80);
            return Car($"v{i}", from, Sometimes() ? Between(from + 0.2, periods + 1) : periods - random.Next(2)) with
            {
                CapacityKwh = capacity,
                ArrivalKwh = random.Next(8) == 0 ? capacity : Between(0, capacity),
                RequestedKwh = Sometimes() ? Between(0, 90) : Between(0, 12),
                MinKwh = Sometimes() ? Between(0, capacity / 2) : 0,
                MaxKwh = Sometimes() ? Between(0.6 * capacity, 0.99 * capacity) : null,
                MaxChargeKw = Sometimes() ? random.Next(12) : null,
                MaxDischargeKw = Sometimes() ? random.Next(12) : null,
                Stress = Sometimes()
                    ? new StressCurve { Coefficient = Between(1, 9) * 1e-4, Exponent = Sometimes() ? 1 : Between(1.2, 3) }
                    : null,
                MaxDegradationPpm = random.Next(6) == 0 ? random.Next(8) : null,
            };
        })];
        bool lossy = Sometimes() && losses;
        return Of([.. Enumerable.Range(0, periods).Select(_ => Between(0, 15 * count))], fleet) with
        {
            Station = new Station
            {
                MaxChargeKw = 7,
                MaxDischargeKw = 7,
                ChargeEfficiency = lossy ? Between(0.85, 1) : 1,
                DischargeEfficiency = lossy ? Between(0.85, 1) : 1,
                ImportLimitKw = Sometimes() ? Between(1, 6 * count) : null,
                ExportLimitKw = Sometimes() ? random.Next(4 * count) : null,
                TimedLimits = random.Next(6) == 0
                    ? [new() { Start = Start.AddHours(1), End = Start.AddHours(Between(1.5, 3)), ImportLimitKw = random.Next(4) }]
                    : null,
            },
            Policy = new Policy
            {
                MinDeliveredFraction = Sometimes() ? 1 : 0.9,
                MaxDeliveredFraction = Sometimes() ? 1 : null,
                MinDischargeWindowKwh = Sometimes() ? random.Next(9) : 1.5,
                MinResumeKw = Sometimes() ? Between(0.01, 9) : 1,
            },
        };
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "V2GService.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
