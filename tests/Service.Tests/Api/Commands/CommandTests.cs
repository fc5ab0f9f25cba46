using System.Text;
using System.Text.Json;

namespace V2GService.Service.Tests;

/// <summary>Runs the program as a user would, in an empty folder.</summary>
public abstract class CommandTests : IAsyncLifetime
{
    protected Site Site { get; private set; } = null!;

    public async Task InitializeAsync() => Site = await Site.CreateAsync("sqlite");

    public async Task DisposeAsync() => await Site.DisposeAsync();

    protected static string Example(string name) => Path.Combine(Lots.Root, "examples", name);

    protected string PathOf(string name) => Path.Combine(Site.Folder, name);

    protected JsonNode JsonIn(string name) => JsonNode.Parse(File.ReadAllText(PathOf(name)))!;

    protected void Write(string name, object content, Encoding? encoding = null) => File.WriteAllText(
        PathOf(name),
        content as string ?? JsonSerializer.Serialize(content, Lots.JsonOptions),
        encoding ?? new UTF8Encoding());

    /// <summary>A worker with no database cannot start, so a line that wrongly reached the service ends with 1.</summary>
    private protected Task<Outcome> RunAsync(params string[] arguments) =>
        Shell.TryAsync(Site.Folder, "env", ["V2G__Role=worker", "ConnectionStrings__Postgres=", "dotnet", Site.Program, .. arguments]);

    protected async Task<string> RefusalAsync(params string[] arguments)
    {
        Outcome outcome = await RunAsync(arguments);
        Assert.True(outcome is { Code: 2, Output: "" }, outcome.ToString());
        return outcome.Errors;
    }
}
