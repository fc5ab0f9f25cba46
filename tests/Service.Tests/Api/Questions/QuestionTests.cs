namespace V2GService.Service.Tests;

[Collection(nameof(SharedOnSqlite))]
public sealed class QuestionTestsOnSqlite(OnSqlite service) : QuestionTests(service);

[Collection(nameof(SharedOnPostgres))]
public sealed class QuestionTestsOnPostgres(OnPostgres service) : QuestionTests(service);

public abstract class QuestionTests(Deployment service)
{
    private static readonly string Folder = Path.Combine(Lots.Root, "tests", "questions");
    private static readonly string[] Tables = ["Questions", "Jobs", "Instances"];

    public static TheoryData<string> Cases => [.. Directory.GetFiles(Folder).Select(file => Path.GetFileNameWithoutExtension(file))];

    private Node Api => service.Api;

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task A_case_that_was_worked_by_hand_is_answered_and_reported_and_leaves_nothing_when_deleted(string name)
    {
        (JsonNode given, long[] before) = (Case(name), await CountsAsync());
        given["request"]!["instance"]!["name"] = "<i>Yard";

        string path = await AskAsync(given["request"]!.DeepClone());
        JsonNode asked = await Api.WaitAsync(path, "succeeded"), answer = asked["answer"]!;

        foreach ((string field, JsonNode? wanted) in given["expect"]!.AsObject())
        {
            JsonNode found = field.Split('.').Aggregate(answer, (node, key) => (int.TryParse(key, out int i) ? node[i] : node[key])!);
            bool isNear = wanted!.AsValue().TryGetValue(out double number) && Math.Abs((double)found - number) <= 0.01 + (1e-3 * number);
            Assert.True(isNear || JsonNode.DeepEquals(found, wanted), $"{field} is {found}");
        }

        Assert.Equal(asked["progress"].Number("total"), asked["progress"].Number("done"));
        foreach (string id in JobsIn(answer).Distinct())
        {
            Assert.Equal(asked.Text("id"), (await Api.GetAsync("jobs/" + id)).Text("questionId"));
            await Api.CheckedScheduleAsync("jobs/" + id, "0");
        }

        string report = (await Api.SendAsync("GET", path + "/report")).Text;
        Assert.Contains("<h1>&lt;i&gt;Yard</h1>", report);
        Assert.Contains(asked.Text("summary"), System.Net.WebUtility.HtmlDecode(report));
        Assert.Equal(204, (await Api.SendAsync("DELETE", path)).Status);
        Assert.Equal(before, await CountsAsync());
        (await Api.SendAsync("GET", path)).Problem(404);
    }

    [Fact]
    public async Task A_running_question_is_listed_and_cancelled_and_goes_with_its_instance()
    {
        Instance instance = Jobs.Ten with
        {
            PricePerKwh = [.. Jobs.Ten.BaseLoadKw.Select((_, t) => 0.1 * (1 + (t % 5)))],
            BatteryCostPerKwh = 99,
        };
        string instanceId = (await Api.PostAsync("instances", instance)).Text("id");
        object options = new { degradationModel = "risingEdge", targetGap = 0, timeLimitSeconds = 600 };
        string path = await AskAsync(new { instanceId, options, businessCase = new { } });
        await Api.WaitAsync(path, "running");

        JsonNode cancelled = await Api.PostAsync(path + "/cancel"), listed = (await Api.GetAsync("questions")).List("items")[0];

        Assert.Equal(("cancelled", null), (cancelled.Text("status"), cancelled["answer"]));
        Assert.Equal((cancelled.Text("id"), "cancelled"), (listed.Text("id"), listed.Text("status")));
        Assert.Contains("is cancelled and has no answer", (await Api.SendAsync("GET", path + "/report")).Problem(409));
        (await Api.SendAsync("DELETE", "instances/" + instanceId)).Problem(409);
        Assert.Equal(204, (await Api.SendAsync("DELETE", $"instances/{instanceId}?cascade=true")).Status);
        (await Api.SendAsync("GET", "jobs/" + cancelled["jobId"])).Problem(404);
    }

    [Theory]
    [InlineData("{}", "$")]
    [InlineData("""{"capacity": {}, "businessCase": {"v2gChargers": -1}}""", "$ businessCase.v2gChargers")]
    [InlineData("""{"capacity": {"like": ["a", "z"]}}""", "capacity.like[1]")]
    [InlineData("""{"capacity": {}, "options": {"objective": "peak"}}""", "options.objective")]
    [InlineData("""{"businessCase": {}}""", "instance.tariff")]
    [InlineData("""{"flexibility": {"start": "2024-06-03T09:00:00Z", "end": "2024-06-04T09:00:00Z"}}""", "flexibility.end instance.tariff")]
    public async Task A_question_that_cannot_be_asked_names_its_faults(string question, string paths)
    {
        JsonNode request = JsonNode.Parse(question)!;
        request["instance"] = System.Text.Json.JsonSerializer.SerializeToNode(Jobs.Small, Lots.JsonOptions);

        Assert.Equal(paths.Split(' '), (await Api.SendAsync("POST", "questions", request)).FaultPaths().Order(StringComparer.Ordinal));
    }

    private static JsonNode Case(string name) => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, name + ".json")))!;

    private static IEnumerable<string> JobsIn(JsonNode? node) => node switch
    {
        JsonObject fields => fields.SelectMany(field =>
            field.Key.EndsWith("jobId", StringComparison.OrdinalIgnoreCase) ? [(string)field.Value!] : JobsIn(field.Value)),
        JsonArray items => items.SelectMany(JobsIn),
        _ => [],
    };

    private async Task<string> AskAsync(object request) => "questions/" + (await Api.PostAsync("questions", request))["id"];

    private Task<long[]> CountsAsync() => Task.WhenAll(Tables.Select(service.Site.CountAsync));
}
