using System.IO.Compression;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace V2GService.Service.Tests;

/// <summary>What is shipped runs outside the checkout.</summary>
[Collection(nameof(PackagingTests))]
public class PackagingTests : IAsyncLifetime
{
    public Task InitializeAsync() => Shipment.UntilPackedAsync();

    public Task DisposeAsync() => Task.CompletedTask;

    [Fact]
    public async Task The_tool_packed_from_a_git_URL_installs_for_one_runtime_and_solves_and_serves()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        string tool = Path.Combine(site.Folder, "tool", "v2g-service");
        await Shell.RunAsync(
            site.Folder, "dotnet", "tool", "install", "V2GService.Tool", "--version", Shipment.Version, "--source", Shipment.Feed,
            "--tool-path", "tool");
        File.Copy(Path.Combine(Lots.Root, "examples", "job.json"), Path.Combine(site.Folder, "job.json"));

        // risingEdge needs the native solvers.
        string printed = await Shell.RunAsync(site.Folder, tool, "solve", "job.json", "--steps", "2", "--target-gap", "0.1");
        await (await site.LaunchProgram([tool]).ReadyAsync()).SolveAsync(Jobs.Quick);

        Assert.Matches(@"g2v +0\.00 +1142\.", printed);
        Assert.True(File.Exists(Path.Combine(site.Folder, "job-front", "schedule-knee.csv")));
        Assert.Single(Directory.GetFiles(site.Folder, "*google-ortools-native*", SearchOption.AllDirectories));
        string solvers = Directory.GetFiles(site.Folder, "V2GService.Optimization.dll", SearchOption.AllDirectories).Single();
        Assert.True(IsCompiledAhead(solvers));
    }

    [Fact]
    public void Each_package_has_a_readme()
    {
        string[] packages = Directory.GetFiles(Shipment.Feed, "*.nupkg");

        Assert.Equal(4, packages.Length);
        Assert.All(packages, path =>
        {
            using ZipArchive package = ZipFile.OpenRead(path);
            using StreamReader manifest = new(package.Entries.Single(entry => Path.GetExtension(entry.Name) == ".nuspec").Open());
            using StreamReader readme = new(package.GetEntry(Regex.Match(manifest.ReadToEnd(), "<readme>(.*)<").Groups[1].Value)!.Open());
            Assert.StartsWith(readme.ReadLine()!.TrimStart('#', ' '), Path.GetFileName(path));
        });
    }

    [Fact]
    public async Task The_libraries_work_from_a_local_feed()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        string example = Directory.CreateDirectory(Path.Combine(site.Folder, "example")).FullName;
        File.Copy(Path.Combine(Lots.Root, "examples", "in-process", "Program.cs"), Path.Combine(example, "Program.cs"));
        File.Copy(Path.Combine(Lots.Root, "examples", "in-process", "InProcess.csproj"), Path.Combine(example, "InProcess.csproj"));
        string cache = (await Shell.RunAsync(example, "dotnet", "nuget", "locals", "global-packages", "--list")).Split(": ")[^1];
        await Shell.RunAsync(
            example, "dotnet", "build", "-o", "out", "--ucr", "--disable-build-servers", "--packages",
            Path.Combine(site.Folder, "packages"),
            $"-p:RestoreAdditionalProjectSources={Shipment.Feed}", $"-p:RestoreFallbackFolders={cache}",
            $"-p:V2GVersion={Shipment.Version}");
        string printed = await Shell.RunAsync(
            example, "dotnet", "out/InProcess.dll", Path.Combine(Lots.Root, "benchmarks", "instances", "paper-solar30-ev50.json"));

        Assert.Equal(11, printed.Split('\n').Length);
        Assert.StartsWith("0.0 ppm: ramp 1142", printed);
    }

    /// <summary>
    /// No Docker engine is needed: the image's publish command and the compose file's settings are run as plain processes.
    /// </summary>
    [Fact]
    public async Task The_images_publish_command_runs_with_the_compose_files_settings()
    {
        await using Site site = await Site.CreateAsync("postgres");
        string compose = await File.ReadAllTextAsync(Path.Combine(Lots.Root, "docker-compose.yml"));
        MatchCollection keys = Regex.Matches(compose, @"^ +V2G__(ApiKeys\w+): (.*)$", RegexOptions.Multiline);
        string[] shared = [.. keys.Select(key => $"{key.Groups[1]}={Regex.Replace(key.Groups[2].Value, @"\$\{.*\}", "compose-key")}")];
        string program = Path.Combine(Shipment.Published, "V2GService.Api.dll");
        Node[] nodes = await Task.WhenAll(Regex.Matches(compose, @"V2G__Role: (\w+)").Select(role =>
            site.LaunchProgram(["dotnet", program], [.. shared, $"Role={role.Groups[1]}"]).ReadyAsync()));

        Assert.Equal(2, nodes.Length);
        Assert.Equal(401, (await nodes[0].SendAsync("GET", "jobs")).Status);
        nodes[0].Http.DefaultRequestHeaders.Add("X-Api-Key", "compose-key");
        await nodes[0].SolveAsync(Jobs.Quick);
        Assert.Contains("<title>V2GService", (await nodes[0].SendAsync("GET", "/")).Text);
        Assert.False(Directory.Exists(Path.Combine(Shipment.Published, "runtimes")), "Only one runtime should be published.");
        Assert.True(IsCompiledAhead(Path.Combine(Shipment.Published, "V2GService.Optimization.dll")));
    }

    private static bool IsCompiledAhead(string assembly)
    {
        using PEReader image = new(File.OpenRead(assembly));
        return image.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size > 0;
    }
}
