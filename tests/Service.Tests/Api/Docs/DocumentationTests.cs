using System.Text.RegularExpressions;

namespace V2GService.Service.Tests;

public partial class DocumentationTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    [Fact]
    public async Task The_committed_OpenAPI_document_is_the_one_served()
    {
        string served = (await service.Api.SendAsync("GET", "/swagger/v1/swagger.json")).Text;
        string path = Path.Combine(Lots.Root, "docs", "openapi.json");
        if (Environment.GetEnvironmentVariable("V2G_UPDATE") is not null)
        {
            await File.WriteAllTextAsync(path, served);
        }

        Assert.True(
            served == await File.ReadAllTextAsync(path),
            "docs/openapi.json has drifted. If the change is meant, run: V2G_UPDATE=1 ./test.sh OpenAPI");
    }

    [Fact]
    public async Task Every_field_has_a_meaning_and_every_example_is_accepted()
    {
        JsonNode document = await service.Api.GetAsync("/swagger/v1/swagger.json");
        JsonNode Example(string path) => BodyOf(document, path)["example"]!.DeepClone();

        Assert.Empty(document["components"]!["schemas"]!.AsObject().SelectMany(schema => (schema.Value!["properties"]?.AsObject() ?? [])
            .Where(field => field.Value!["description"] is null).Select(field => $"{schema.Key}.{field.Key}")));
        string job = await service.Api.StartJobAsync(BodyOf(document, "jobs")["examples"]!["ramp"]!["value"]!.DeepClone());
        await service.Api.ProvenPointsAsync(job);
        await service.Api.PostAsync(job + "/cancel");
        JsonNode replan = await service.Api.PostAsync(job + "/replan", Example("jobs/{id}/replan"));
        await service.Api.WaitAsync("jobs/" + replan["id"], "succeeded");
        await service.Api.PostAsync($"studies/{(await service.Api.PostAsync("studies", Example("studies")))["id"]}/cancel");
        await service.Api.PostAsync($"questions/{(await service.Api.PostAsync("questions", Example("questions")))["id"]}/cancel");
        string site = await service.Api.AddSiteAsync(Example("sites").AsObject());
        Assert.Single((await service.Api.TellAsync(site, Example("sites/{id}/updates"))).Powers());
        Assert.Equal(10, (await service.Api.PostAsync("instances", Example("instances"))).List("vehicles").Length);
        Assert.Equal(10, (await service.Api.PostAsync("instances/generate", Example("instances/generate"))).List("vehicles").Length);
    }

    [Theory]
    [InlineData("cost")]
    [InlineData("peak")]
    [InlineData("emissions")]
    [InlineData("tracking")]
    public async Task Each_objective_has_a_named_example_in_which_discharging_wins(string objective)
    {
        JsonNode example = BodyOf(await service.Api.GetAsync("/swagger/v1/swagger.json"), "jobs")["examples"]![objective]!;
        JsonNode front = await service.Api.GetAsync(await service.Api.SolveAsync(example["value"]!.DeepClone()) + "/front");

        Assert.StartsWith(objective + ": ", example.Text("summary"));
        Assert.Equal(objective, front.Text("objective"));
        Assert.True(front.List("points")[^1]["metrics"].Number("dischargedKwh") > 0);
    }

    [Fact]
    public async Task The_Python_example_posts_a_lot_and_reads_its_front()
    {
        string url = service.Api.Http.BaseAddress!.GetLeftPart(UriPartial.Authority);
        Task<Outcome> RunAsync(string lot) =>
            Shell.TryAsync(Lots.Root, "env", "no_proxy=*", "python3", "-I", "examples/front.py", lot, url);

        Outcome solved = await RunAsync("benchmarks/instances/paper-solar30-ev50.json"), refused = await RunAsync("global.json");

        Assert.Equal((0, ""), (solved.Code, solved.Errors));
        Assert.Equal(11, solved.Output.Trim().Split('\n').Length);
        Assert.StartsWith("0.0 ppm: ramp 1142", solved.Output);
        Assert.Equal(1, refused.Code);
        Assert.Contains("instance.sdk: There is no such field", refused.Errors);
    }

    /// <summary>Every shell block of a page that makes requests is run, in order, as one script.</summary>
    [Theory]
    [InlineData("docs/api.md", "index,knee,budgetPpm")]
    [InlineData("docs/bills.md", "degradationCost")]
    [InlineData("docs/import.md", "columnUsed")]
    [InlineData("docs/needs.md", "\"curtailedKw\":[")]
    [InlineData("docs/online.md", "stayTooShort")]
    [InlineData("docs/questions.md", "leastConnectionKw")]
    [InlineData("docs/tutorials/run-a-site.md", "\"powerKw\":0,\"reason\":\"cheaperHour\"", "\"powerKw\":0,\"reason\":\"peakTarget\"")]
    public async Task The_requests_in_the_docs_run(string page, params string[] expected)
    {
        IEnumerable<string> blocks = ShellBlock()
            .Matches(await File.ReadAllTextAsync(Path.Combine(Lots.Root, page)))
            .Select(block => block.Groups[1].Value)
            .Where(block => block.Contains("curl") || block.Contains("$job") || block.StartsWith("tell ", StringComparison.Ordinal));
        string requests = string.Concat(blocks).Replace("127.0.0.1:5080", service.Api.Http.BaseAddress!.Authority);
        string script = "set -euo pipefail\ncurl() { command curl --fail-with-body --noproxy '*' \"$@\"; }\n" + requests;

        string output = await Shell.RunAsync(Lots.Root, "bash", "-c", script);

        Assert.All(expected, text => Assert.Contains(text, output));
    }

    private static JsonNode BodyOf(JsonNode document, string path) =>
        document["paths"]!["/api/v1/" + path]!["post"]!["requestBody"]!["content"]!["application/json"]!;

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();
}
