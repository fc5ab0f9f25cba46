using System.Collections.Immutable;
using System.Text.Json;
using NodaTime;
using static System.FormattableString;

namespace V2GService.Infrastructure.Generation;

/// <summary>
/// Draws a park-and-ride lot as in Section IV-A of the paper. It uses its own random numbers and only the four basic
/// operations, so one seed gives one instance on every machine and runtime.
/// </summary>
internal static class LotGenerator
{
    private const string TimeZone = "America/Los_Angeles";

    /// <summary>The resolution of the shapes, and of arrivals and departures.</summary>
    private const int ShapeMinutes = 5, ShapesPerHour = 12, QuartersPerHour = 4;

    /// <summary>Figures are rounded, so that an instance reads well and stays small.</summary>
    private const int KwDigits = 4, KwhDigits = 2;

    /// <summary>A driver asks for between this share and all of what the stay can deliver, and never for nothing.</summary>
    private const double LeastRequestShare = 0.5, LeastRequestKwh = 0.01;

    /// <summary>
    /// The Granollers park-and-ride (ATM Barcelona), Mondays to Thursdays in early 2020: per cent of the day's peak, on each hour.
    /// </summary>
    private static readonly int[] Occupancy = [1, 1, 1, 1, 1, 2, 7, 39, 75, 89, 94, 96, 99, 100, 100, 98, 80, 77, 59, 41, 23, 8, 1, 0];

    /// <summary>
    /// US plug-in sales in 2018 (Argonne National Laboratory): Model 3, Prius Prime, Model X, Model S, Volt, Bolt and Leaf.
    /// </summary>
    private static readonly (int Sold, double Kwh)[] Models =
    [
        (139_782, 74), (27_595, 8.8), (26_100, 100), (25_745, 98), (18_306, 18.4), (18_019, 58), (14_715, 38),
    ];

    /// <summary>The California ISO's demand and solar output every five minutes, in hundred-thousandths of the day's peak.</summary>
    private static readonly Dictionary<Season, Shapes> Days = JsonSerializer.Deserialize<Dictionary<Season, Shapes>>(
        typeof(LotGenerator).Assembly.GetManifestResourceStream("caiso-shapes.json")!, Json.Options)!;

    public static Instance Draw(GeneratorRequest request)
    {
        Shapes day = Days[request.Day];
        var midnight = DateTimeZoneProviders.Tzdb[TimeZone].AtStartOfDay(LocalDate.FromDateOnly(day.Date)).ToDateTimeOffset();
        ImmutableArray<Vehicle> fleet = Fleet(request, request.Seed, midnight);
        (double[] load, double[] solar) = (Periods(day.Load, request), Periods(day.Solar, request));
        double loadScale = fleet.Sum(vehicle => vehicle.RequestedKwh) / request.EvShare / (load.Sum() * request.PeriodMinutes / 60);
        double solarScale = request.SolarShare * loadScale * load.Max() / solar.Max();
        return new Instance
        {
            Name = request.Name ?? NameOf(request),
            Start = midnight.AddHours(request.StartHour),
            PeriodMinutes = request.PeriodMinutes,
            TimeZone = TimeZone,
            BaseLoadKw = [.. load.Select(value => Math.Round(value * loadScale, KwDigits))],
            SolarKw = [.. solar.Select(value => Math.Round(value * solarScale, KwDigits))],
            Station = request.Station,
            Policy = request.Policy,
            Stress = request.Stress,
            BatteryCostPerKwh = request.BatteryCostPerKwh,
            Vehicles = fleet,
            ExpectedVehicles = request.ExpectedSeed is { } seed ? Fleet(request, seed, midnight) : null,
        };
    }

    private static string NameOf(GeneratorRequest request)
    {
        string shares = Invariant($"solar {100 * request.SolarShare:0.##}%, EV {100 * request.EvShare:0.##}%");
        return Invariant($"{request.Vehicles} vehicles, {shares}, {Json.Name(request.Day)}, seed {request.Seed}");
    }

    private static double[] Periods(int[] shape, GeneratorRequest request)
    {
        int[] inHorizon = shape[(ShapesPerHour * request.StartHour)..(ShapesPerHour * request.EndHour)];
        return [.. inHorizon.Chunk(request.PeriodMinutes / ShapeMinutes).Select(values => (double)values.Sum() / values.Length)];
    }

    /// <summary>Vehicles arrive in the hours in which occupancy rose and leave in those in which it fell, each at a quarter hour.</summary>
    private static ImmutableArray<Vehicle> Fleet(GeneratorRequest request, long seed, DateTimeOffset midnight)
    {
        SplitMix random = new(seed);
        int endHour = Math.Min(request.EndHour, Occupancy.Length - 1);
        int[] change = [.. Occupancy.Select((now, hour) => hour >= request.StartHour && hour < endHour ? Occupancy[hour + 1] - now : 0)];
        int[] rises = [.. change.Select(by => Math.Max(by, 0))];
        int[] falls = [.. change.Select(by => Math.Max(-by, 0))];
        int[] sales = [.. Models.Select(model => model.Sold)];
        List<Vehicle> fleet = [];
        while (fleet.Count < request.Vehicles)
        {
            double arrival = random.Pick(rises) + (Math.Floor(random.Between(0, QuartersPerHour)) / QuartersPerHour);
            double departure = random.Pick(falls) + (Math.Floor(random.Between(1, QuartersPerHour + 1)) / QuartersPerHour);
            if (departure - arrival < request.MinStayHours)
            {
                continue;
            }

            double capacity = Models[random.Pick(sales)].Kwh;
            double held = Math.Round(capacity * random.Between(request.MinArrivalShare, request.MaxArrivalShare), KwhDigits);
            double deliverable = (departure - arrival) * request.Station.MaxChargeKw * request.Station.ChargeEfficiency;
            double possible = Math.Min(capacity - held, deliverable);
            fleet.Add(new Vehicle
            {
                Id = Invariant($"ev-{fleet.Count + 1}"),
                Arrival = midnight.AddMinutes(60 * arrival),
                Departure = midnight.AddMinutes(60 * departure),
                CapacityKwh = capacity,
                ArrivalKwh = held,
                MinKwh = Math.Round(capacity * request.ReserveShare, KwhDigits),
                RequestedKwh = Math.Max(LeastRequestKwh, Math.Floor(100 * possible * random.Between(LeastRequestShare, 1)) / 100),
            });
        }

        return [.. fleet];
    }

    private sealed record Shapes(DateOnly Date, int[] Load, int[] Solar);

    /// <summary>Steele, Lea and Flood's SplitMix64. System.Random does not promise the same numbers in every version.</summary>
    private sealed class SplitMix(long seed)
    {
        private ulong _state = (ulong)seed;

        public double Between(double least, double most)
        {
            ulong bits = _state += 0x9E3779B97F4A7C15;
            bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
            return least + ((most - least) * (((bits ^ (bits >> 31)) >> 11) / (double)(1UL << 53)));
        }

        public int Pick(int[] weights)
        {
            int dart = (int)Between(0, weights.Sum());
            return Array.FindIndex(weights, weight => (dart -= weight) < 0);
        }
    }
}
