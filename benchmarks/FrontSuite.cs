using static V2GService.Benchmarks.Harness;
using static V2GService.Benchmarks.Lots;

namespace V2GService.Benchmarks;

/// <summary>
/// Time, gap and peak memory of an eleven-point front, by model and lot. V2G_ONLY picks the rows that match it, as a regular expression.
/// V2G_BASELINE names the folder of another build, which then solves each lot that it can, right after this one.
/// </summary>
internal static class FrontSuite
{
    private static readonly string? Baseline = Environment.GetEnvironmentVariable("V2G_BASELINE");

    public static async Task RunAsync()
    {
        Table(
            "Eleven-point fronts, from POST to succeeded",
            "Model, lot", "Target", "Limit (s)", "Time (s)", "Median gap", "Worst gap", "Peak (MB)", "Baseline");
        foreach (Case each in RainflowCases().Concat(RisingEdgeCases()))
        {
            string name = $"{Infrastructure.Json.Name(each.Model)} {each.Name}";
            if (IsPicked(name))
            {
                Instance lot = each.Make();
                SolveOptions options = new() { DegradationModel = each.Model, Objective = each.Objective, TimeLimitSeconds = each.Limit };
                string[] ours = await MeasureAsync(Service.Built, lot, options);
                string[] theirs = Baseline is not null && each.HasBaseline ? await MeasureAsync(Baseline, lot, options) : [];
                Row([name, each.Target, each.Limit, .. ours, string.Join(", ", theirs)]);
            }
        }
    }

    private static async Task<string[]> MeasureAsync(string program, Instance lot, SolveOptions options)
    {
        using Service service = program == Service.Built ? new() : new([], program);
        await service.SolveAsync(Drawn(3, 1), new SolveOptions { DegradationModel = DegradationModel.Rainflow });
        Run run = await service.SolveAsync(lot, options);
        return [$"{run.Seconds:0.0}", Percent(run.MedianGap), Percent(run.WorstGap), $"{service.PeakMb}"];
    }

    private static string[] Sites(string set) =>
        [.. Directory.GetFiles(Path.Combine(Root, "benchmarks", "sites", set)).Order().Select(Path.GetFileNameWithoutExtension)
            .Select(name => $"{set}/{name}")];

    private static Case OfSite(string name, int limit, string target = "") =>
        new(name, () => Site(name).Instance, limit, target) { Objective = Site(name).Objective, HasBaseline = false };

    private static IEnumerable<Case> RainflowCases()
    {
        const string Twice = "twice the lossless time";
        foreach (string name in Sites("losses"))
        {
            yield return OfSite(name, 30, Twice) with { HasBaseline = true };
            yield return new($"{name}, lossless", () => Lossy(Site(name).Instance, efficiency: 1), 30) { HasBaseline = false };
        }

        foreach (string name in ((string[])["limits", "bills", "fleets"]).SelectMany(Sites))
        {
            yield return OfSite(name, 30);
        }

        foreach (int count in (int[])[200, 2000])
        {
            string target = count == 200 ? Twice : $"{Twice}; 12 times that of 200";
            yield return new($"{count}, limit, lossy", () => Lossy(Tight(Drawn(count, 110))), 120, target) { HasBaseline = count == 200 };
            yield return new($"{count}, limit, lossless", () => Tight(Drawn(count, 110)), 120) { HasBaseline = false };
        }

        Case[] real =
        [
            new("1000, off the grid, 100 circuits", () => OnCircuits(OffTheGrid(Drawn(1000, 111))), 120, "3 times the next; 1 GB"),
            new("1000, off the grid, no limits", () => OffTheGrid(Drawn(1000, 111)), 120),
            new("a month's bill, charging only", () => Month(discharges: false), 120, "10 s; 500 MB") { Objective = Objective.Cost },
            new("a month's bill, V2G", () => Month(discharges: true), 120) { Objective = Objective.Cost },
        ];
        Case[] ideal =
        [
            new("paper-solar30-ev50", () => Stored("paper-solar30-ev50"), 1, "1 s"),
            new("10, 288 periods", () => WholeDay(10, 105, 5), 30),
            new("10 a day, 2,016 periods", () => Days(7, 10, 105, 5), 60),
            new("lot-100", () => Stored("lot-100"), 4, "4 s"),
            new("lot-1000", () => Stored("lot-1000"), 60, "2.5 times as fast as 0.2.0"),
            new("lot-1000, lossy", () => Lossy(Stored("lot-1000")), 60, Twice) { HasBaseline = false },
            new("500 kinds, one of each", () => Kinds(500, 1), 60) { HasBaseline = false },
            new("500 kinds, a million vehicles", () => Kinds(500, 2000), 60, "5 s") { HasBaseline = false },
            new("500 kinds, 10,000 of each", () => Kinds(500, 10_000), 60, "3 times one of each") { HasBaseline = false },
            new("10000", () => Drawn(10_000, 109), 360, "60 s; 1.5 GB"),
        ];
        foreach (Case each in real.Select(each => each with { HasBaseline = false }).Concat(ideal))
        {
            yield return each;
        }
    }

    private static IEnumerable<Case> RisingEdgeCases() => ((Case[])
    [
        .. Sites("losses").Select(name => OfSite(name, 30, name == "losses/five-minutes" ? "8%" : "3%") with { HasBaseline = true }),
        new("paper-solar30-ev50", () => Stored("paper-solar30-ev50"), 30, "0.5%"),
        new("few-windows", () => Stored("few-windows"), 30, "0.5%"),
        new("10, 288 periods", () => WholeDay(10, 105, 5), 30, "3%"),
        new("lot-100", () => Stored("lot-100"), 120, "3%"),
        new("lot-1000", () => Stored("lot-1000"), 60, "3%"),
        new("5000", () => Drawn(5000, 112), 300, "1%"),
    ]).Select(each => each with { Model = DegradationModel.RisingEdge });

    /// <summary>A row. Unless its target says otherwise, that includes a worst gap of 0.5%.</summary>
    private sealed record Case(string Name, Func<Instance> Make, int Limit, string Target = "")
    {
        public DegradationModel Model { get; init; } = DegradationModel.Rainflow;

        public Objective Objective { get; init; }

        public bool HasBaseline { get; init; } = true;
    }
}
