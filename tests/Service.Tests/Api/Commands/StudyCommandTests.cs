using System.Globalization;
using System.Text.RegularExpressions;

namespace V2GService.Service.Tests;

public class StudyCommandTests : CommandTests
{
    [Fact]
    public async Task A_study_draws_both_models_at_four_settings_and_its_files_agree()
    {
        string[][] Rows(string name) => [.. File.ReadAllLines(PathOf("study/" + name)).Select(row => row.Split(','))];

        Outcome outcome = await RunAsync("study", "--fleets=1", "--vehicles=1", "--steps=1", "--quiet");

        Assert.True(outcome.Code == 0, outcome.Errors);
        Assert.Equal(4 * 2, Regex.Count(await File.ReadAllTextAsync(PathOf("study/study.html")), "<figure>"));
        Assert.Equal(["solarShare", "evShare", "model", "figure", "min", "median", "max"], Rows("summary.csv")[0]);
        string[][] ends = [.. Rows("curves.csv")[1..].GroupBy(row => (row[0], row[1], row[2])).Select(curve => curve.Last())];
        Assert.Equal(4 * 2, ends.Length);
        Assert.Equal(Rows("summary.csv").Where(row => row[3] == "v2gReduction").Select(row => row[5]), ends.Select(row => row[4]));
        Assert.All(ends, row => Assert.True(Number(row[6]) >= Number(row[5]) - 1e-9));
        Assert.Equal(1 + (4 * 56), Rows("loads.csv").Length);
    }

    [Fact]
    public async Task A_fault_is_named_by_its_flag()
    {
        string errors = await RefusalAsync("study", "--fleets=0", "--time-limit=-1");

        Assert.Contains("error: --fleets: 0 is not allowed", errors);
        Assert.Contains("error: --time-limit: -1 is not allowed", errors);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
