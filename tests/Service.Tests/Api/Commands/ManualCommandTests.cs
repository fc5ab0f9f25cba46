using System.Text.RegularExpressions;

namespace V2GService.Service.Tests;

/// <summary>The commands of the manual's pages are run, in order, as one script for each page.</summary>
public class ManualCommandTests : CommandTests
{
    /// <summary>The study takes minutes, so it has a smaller test of its own.</summary>
    [Fact]
    public async Task The_commands_in_the_docs_run()
    {
        Assert.Contains("knee", await RunPageAsync("command-line.md", "v2g-service (?!study)"));
        Assert.Equal(11, JsonIn("results/front.json").List("points").Length);
        Assert.True(JsonIn("input-front/front.json").List("points").Length > 1);
    }

    [Fact]
    public async Task The_tutorial_plans_tomorrow_with_the_totals_that_it_gives()
    {
        static double Total(JsonNode? metrics) => metrics.Number("bill") + metrics.Number("degradationCost");

        await RunPageAsync("tutorials/plan-tomorrow.md");

        JsonNode front = JsonIn("plan/front.json");
        Assert.Equal(517, Total(front["baselines"]!["uncontrolled"]), 0.5);
        Assert.Equal(508, Total(front["baselines"]!["g2v"]), 0.5);
        Assert.Equal(504, front.List("points").Min(point => Total(point["metrics"])), 0.5);
        Assert.All((string[])["plan/report.html", "plan/ocpp-cheapest.json"], file => Assert.True(File.Exists(PathOf(file)), file));
    }

    [Fact]
    public async Task The_tutorial_finds_that_discharging_pays_in_the_years_that_it_gives() =>
        Assert.Matches(@"(?s)pays back in 2\.2 years.*pays back in 3\.2 years", await RunPageAsync("tutorials/does-v2g-pay.md"));

    /// <summary>Runs the page's shell blocks that begin with a pattern, and returns what they print.</summary>
    private async Task<string> RunPageAsync(string name, string beginning = "")
    {
        string page = await File.ReadAllTextAsync(Path.Combine(Lots.Root, "docs", name));
        IEnumerable<string> blocks = Regex.Matches(page, $"```sh\n({beginning}.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);
        Directory.CreateSymbolicLink(PathOf("examples"), Example(""));
        string script = $"set -euo pipefail\nv2g-service() {{ dotnet '{Site.Program}' \"$@\"; }}\n{string.Concat(blocks)}";
        return await Shell.RunAsync(Site.Folder, "bash", "-c", script);
    }
}
