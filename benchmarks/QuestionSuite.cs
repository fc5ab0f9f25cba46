using System.Diagnostics;
using V2GService.Infrastructure;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>The questions that were worked by hand, and each kind of question on real sites.</summary>
internal static class QuestionSuite
{
    private const double TargetSeconds = 30;

    /// <summary>The time limit leaves room for the last solves, which end after it.</summary>
    private const double LimitSeconds = 25;

    /// <summary>An offer lasts this long, from the middle of the horizon.</summary>
    private const int OfferHours = 2;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(25);

    private static readonly string[] Sites =
    [
        "examples/bus-depot", "examples/home", "benchmarks/sites/chargers/workplace", "benchmarks/sites/fleets/buses-with-runs",
        "benchmarks/sites/limits/eight-lots",
    ];

    public static async Task RunAsync()
    {
        using Service service = await Service.WarmAsync();
        Table($"Questions, each within {TargetSeconds} s", "Site", "Question", "Time (s)", "Steps of progress seen", "Widest gap", "Met");
        foreach (string file in Directory.GetFiles(Path.Combine(Root, "tests", "questions")).Order())
        {
            JsonNode request = JsonNode.Parse(await File.ReadAllTextAsync(file))!["request"]!;
            await MeasureAsync(service, Path.GetFileNameWithoutExtension(file), "as given", request);
        }

        foreach (string site in Sites)
        {
            Instance instance = Priced(site);
            DateTimeOffset start = instance.Start.AddMinutes(instance.PeriodMinutes * (instance.BaseLoadKw.Length / 2));
            (DateTimeOffset end, object options) = (start.AddHours(OfferHours), new { timeLimitSeconds = LimitSeconds });
            string name = $"{Path.GetFileName(site)}, {instance.Vehicles.Length} vehicles";
            await MeasureAsync(service, name, "less", new { instance, options, flexibility = new { start, end } });
            await MeasureAsync(service, name, "more", new { instance, options, flexibility = new { start, end, direction = "more" } });
            await MeasureAsync(service, name, "capacity", new { instance, options, capacity = new { } });
            await MeasureAsync(service, name, "business case", new { instance, options, businessCase = new { } });
        }
    }

    /// <summary>A site with no prices gets those of the bus depot's tariff, by the clock.</summary>
    private static Instance Priced(string site)
    {
        JsonNode file = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, site + ".json")))!;
        Instance instance = Json.Read<Instance>((file["instance"] ?? file).ToJsonString());
        Rate[] rates =
        [
            new() { ImportPricePerKwh = 0.24 },
            new() { From = "16:00", To = "21:00", ImportPricePerKwh = 0.45 },
            new() { From = "22:00", To = "06:00", ImportPricePerKwh = 0.14 },
        ];
        return instance with
        {
            Tariff = instance.Tariff ?? new Tariff { Rates = [.. rates] },
            BatteryCostPerKwh = instance.BatteryCostPerKwh ?? 150,
        };
    }

    private static async Task MeasureAsync(Service service, string site, string kind, object request)
    {
        if (!IsPicked($"{site} {kind}"))
        {
            return;
        }

        var watch = Stopwatch.StartNew();
        JsonNode asked = await service.PostAsync("questions", request);
        HashSet<int> seen = [];
        while ((string?)asked["status"] is "queued" or "running")
        {
            await Task.Delay(Poll);
            asked = await service.GetAsync("questions/" + asked["id"]);
            seen.Add((int)asked["progress"]!["done"]!);
        }

        double seconds = watch.Elapsed.TotalSeconds;
        Answer answer = Json.Read<Answer>(asked["answer"]?.ToJsonString() ?? throw new InvalidOperationException(asked.ToString()));
        Row(site, kind, seconds.ToString("0.0", null), seen.Count, GapOf(answer), seconds <= TargetSeconds ? "yes" : "NO");
    }

    /// <summary>As a share of the furthest level's cost, or of the two savings together.</summary>
    private static string GapOf(Answer answer) => answer switch
    {
        FlexibilityAnswer { Points: [.., { ExtraCost: > 0 and double whole }] points } =>
            Percent(points.Max(point => point.ExtraCost - point.ExtraCostAtLeast) / whole),
        BusinessCaseAnswer { SmartCharging: var smart, V2g: var v2g } when smart.SavingPerYear + v2g.SavingPerYear is > 0 and var sum =>
            Percent(new[] { smart, v2g }.Max(payoff => payoff.SavingPerYearAtMost - payoff.SavingPerYear) / sum),
        _ => "–",
    };
}
