using V2GService.Api.Commands;

namespace V2GService.Service.Tests;

public class ArgumentTests : CommandTests
{
    [Theory]
    [InlineData("--help", "solve <file>")]
    [InlineData("--urls http://127.0.0.1:0 -h", "Exit codes")]
    [InlineData("solve --help", "--model <risingEdge|rainflow>")]
    [InlineData("import --help", "The IANA name of the clock")]
    public async Task Help_is_printed_and_nothing_starts(string line, string expected)
    {
        Outcome outcome = await RunAsync(line.Split(' '));

        Assert.Equal((0, ""), (outcome.Code, outcome.Errors));
        Assert.Contains(expected, outcome.Output);
    }

    [Fact]
    public async Task The_version_is_printed()
    {
        Outcome outcome = await RunAsync("--version");

        Assert.Equal(0, outcome.Code);
        Assert.StartsWith(typeof(ExitCode).Assembly.GetName().Version!.ToString(3), outcome.Output);
    }

    [Theory]
    [InlineData("--url http://127.0.0.1:0", "Did you mean --urls?")]
    [InlineData("--V2G__ApiKeys__0__Key=secret", "Did you mean --V2G:ApiKeys:0:Key?")]
    [InlineData("--workers secret", "\"--workers\" is not a known option")]
    [InlineData("workers=2", "\"workers\" is not expected")]
    [InlineData("--V2G:JsonLogs --urls=http://127.0.0.1:0", "--V2G:JsonLogs: This needs a value")]
    [InlineData("slove lot.json", "Did you mean solve?")]
    [InlineData("solve --modle rainflow lot.json", "Did you mean --model?")]
    [InlineData("solve", "Required argument missing")]
    public async Task A_mistake_is_named_and_nothing_starts(string line, string expected)
    {
        string errors = await RefusalAsync(line.Split(' '));

        Assert.Contains(expected, errors);
        Assert.DoesNotContain("secret", errors);
    }

    [Fact]
    public async Task Every_spelling_of_a_setting_reaches_the_service()
    {
        string[] ofTestHost = ["--environment=Development", $"--contentRoot={Site.Folder}", "--applicationName=V2GService.Api"];
        Node node = await Site.LaunchProgram(
        [
            "dotnet", Site.Program, .. ofTestHost, "--urls", "http://127.0.0.1:0", "--V2G:Workers=2", "--Mine:Own=1",
            "V2G:ApiKeys:0:Key=--first", "/V2G:ApiKeys:0:Access", "read", "--v2g:apikeys:1:key", "--second", "/V2G:ApiKeys:1:Access=write",
        ]).ReadyAsync();

        Assert.Equal(403, (await node.SendAsync("POST", "jobs", Jobs.Quick, "X-Api-Key: --first")).Status);
        Assert.Equal(202, (await node.SendAsync("POST", "jobs", Jobs.Quick, "X-Api-Key: --second")).Status);
        Assert.Contains("Nothing reads the setting Mine:Own", node.Log);
    }

    [Theory]
    [InlineData("serve --environment Staging --http_ports 8080 --OTEL_SERVICE_NAME=a")]
    [InlineData("--ConnectionStrings:Postgres= --Serilog:MinimumLevel:Default Debug --AllowedHosts=localhost")]
    public async Task Settings_alone_are_for_the_service_which_ends_with_1_if_it_cannot_start(string line)
    {
        Outcome outcome = await RunAsync(line.Split(' '));

        Assert.Equal(1, outcome.Code);
        Assert.StartsWith("V2GService cannot start. V2G__Role=worker needs PostgreSQL", outcome.Errors);
    }

    [Fact]
    public async Task A_host_in_another_program_may_pass_any_setting()
    {
        string[] given = ["--environment=Development", "--anything=1"], received = [];

        Assert.Equal(0, await CommandLine.RunAsync(given, settings => Task.FromResult(received = settings)));
        Assert.Equal(given, received);
    }
}
