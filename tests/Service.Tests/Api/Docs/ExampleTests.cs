using System.Globalization;

namespace V2GService.Service.Tests;

/// <summary>Runs the depots in examples, and holds the tables of docs/bills.md against the answers.</summary>
public class ExampleTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    private static readonly string[] Columns = ["billEnergy", "billDemand", "bill", "degradationCost"];

    [Theory]
    [InlineData("van-depot", "Eight vans", 4)]
    [InlineData("bus-depot", "A bus depot", 3)]
    public async Task A_depot_costs_what_the_docs_say(string example, string heading, int plans)
    {
        string page = await File.ReadAllTextAsync(Path.Combine(Lots.Root, "docs", "bills.md"));
        string[][] rows = [.. page.Split("\n## ").Single(section => section.StartsWith(heading, StringComparison.Ordinal))
            .Split('\n')
            .Where(line => line.Contains("| `"))
            .Select(line => line.Split('|', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))];
        JsonNode request = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(Lots.Root, "examples", example + ".json")))!;

        string job = await service.Api.SolveAsync(request);

        JsonNode front = await service.Api.GetAsync(job + "/front");
        JsonNode cheapest = await service.Api.CheckedScheduleAsync(job, "cheapest");
        Assert.Empty(front.List("shortfalls"));
        Assert.Equal(plans, rows.Length);
        foreach (string[] row in rows)
        {
            JsonNode metrics = front["baselines"]![row[1].Trim('`')] ?? cheapest["metrics"]!;
            double[] stated = [.. row[2..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            Assert.Equal(stated, Columns.Select(column => metrics.Number(column)), (one, other) => Math.Abs(one - other) <= 1);
        }
    }
}
