namespace V2GService.Service.Tests.Support;

/// <summary>
/// The image's files and this machine's packages, made from a clone of a git URL. One clone serves both, so that libraries are compiled
/// ahead once. It is gone before any test runs, so nothing can lean on it.
/// </summary>
public sealed class Shipment : IAsyncLifetime
{
    /// <summary>The compiler's server is warm from the solution's build. A reused node would hold the output open.</summary>
    private const string Quickly = " -p:RunAnalyzers=false -nodeReuse:false";

    private readonly string _folder = Directory.CreateTempSubdirectory("v2g-shipment-").FullName;

    /// <summary>Of its own, so that no cached package can stand in for this build.</summary>
    public string Version { get; } = $"0.0.0-test{DateTime.UtcNow.Ticks}";

    public string Feed => Path.Combine(_folder, "feed");

    public string Published => Path.Combine(_folder, "app");

    private string Clone => Path.Combine(_folder, "clone");

    public async Task InitializeAsync()
    {
        // The files as they are now, committed or not.
        await BashAsync(_folder, $"""
            git init -q --bare origin.git
            git -C '{Lots.Root}' --git-dir="$PWD/origin.git" --work-tree=. add -A
            git --git-dir=origin.git --work-tree='{Lots.Root}' -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false \
              commit -q --no-verify -m Snapshot
            git clone -q --depth 1 --no-checkout "file://$PWD/origin.git" clone
            """);

        // At first only what the Dockerfile copies is there. Each copy keeps its path.
        string[] dockerfile = await File.ReadAllLinesAsync(Path.Combine(Lots.Root, "Dockerfile"));
        string[][] copies = [.. dockerfile.Select(line => line.Split(' ')).Where(words => words is ["COPY", not "--from=build", ..])];
        Assert.All(copies, copy => Assert.All(copy[1..^1], path => Assert.StartsWith(copy[^1].TrimStart('.').Trim('/'), path)));
        string publish = dockerfile.Single(line => line.StartsWith("RUN dotnet publish", StringComparison.Ordinal))["RUN ".Length..];
        await BashAsync(Clone, $"git checkout -q HEAD -- {string.Join(' ', copies.SelectMany(copy => copy[1..^1]))}");
        await BashAsync(Clone, publish.Replace("/app", Published) + Quickly);

        string[] page = await File.ReadAllLinesAsync(Path.Combine(Lots.Root, "docs", "command-line.md"));
        string pack = page.First(line => line.StartsWith("dotnet pack", StringComparison.Ordinal));
        await BashAsync(Clone, "git reset -q --hard");
        await BashAsync(_folder, $"{pack.Replace("V2GService", "clone")} -p:PackageVersion={Version}{Quickly}");
        Directory.Delete(Clone, recursive: true);
    }

    public Task DisposeAsync()
    {
        Directory.Delete(_folder, recursive: true);
        return Task.CompletedTask;
    }

    private static Task<string> BashAsync(string folder, string script) => Shell.RunAsync(folder, "nice", "bash", "-ec", script);
}
