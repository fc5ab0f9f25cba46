namespace V2GService.Service.Tests.Support;

/// <summary>
/// The image's files and this machine's packages, made from a clone of a git URL when first asked for. One clone serves both, so that
/// libraries are compiled ahead once. It is gone before the packages are tested, so they cannot lean on it.
/// </summary>
internal static class Shipment
{
    /// <summary>The compiler's server is warm from the solution's build. A reused node would hold the output open.</summary>
    private const string Quickly = " -p:RunAnalyzers=false -nodeReuse:false";

    private static readonly string Folder = Directory.CreateDirectory(Path.Combine(Shell.Setting("V2G_TEST_FOLDER"), "shipment")).FullName;
    private static readonly Lazy<Task> Publishing = new(() => Task.Run(PublishAsync));
    private static readonly Lazy<Task> Packing = new(() => Task.Run(PackAsync));

    /// <summary>Of its own, so that no cached package can stand in for this build.</summary>
    public static string Version { get; } = $"0.0.0-test{DateTime.UtcNow.Ticks}";

    public static string Feed => Path.Combine(Folder, "feed");

    public static string Published => Path.Combine(Folder, "app");

    private static string Clone => Path.Combine(Folder, "clone");

    public static Task UntilPublishedAsync() => Publishing.Value;

    public static Task UntilPackedAsync() => Packing.Value;

    private static async Task PublishAsync()
    {
        // The files as they are now, committed or not.
        await BashAsync(Folder, $"""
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
    }

    private static async Task PackAsync()
    {
        await UntilPublishedAsync();
        string[] page = await File.ReadAllLinesAsync(Path.Combine(Lots.Root, "docs", "command-line.md"));
        string pack = page.First(line => line.StartsWith("dotnet pack", StringComparison.Ordinal));
        await BashAsync(Clone, "git reset -q --hard");
        await BashAsync(Folder, $"{pack.Replace("V2GService", "clone")} -p:PackageVersion={Version}{Quickly}");
        Directory.Delete(Clone, recursive: true);
    }

    private static Task<string> BashAsync(string folder, string script) => Shell.RunAsync(folder, "bash", "-ec", script);
}
