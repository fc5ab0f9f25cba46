using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace V2GService.Service.Tests;

/// <summary>What is shipped runs outside the checkout.</summary>
/// <remarks>These run beside the other tests, with their builds on spare processor time.</remarks>
[Collection(nameof(PackagingTests))]
public class PackagingTests
{
    [Fact]
    public async Task The_tool_and_the_libraries_work_from_a_local_feed()
    {
        await using Site site = await Site.CreateAsync("sqlite");
        string feed = Path.Combine(site.Folder, "feed");
        string example = Directory.CreateDirectory(Path.Combine(site.Folder, "example")).FullName;

        // A version of its own, so that no cached package can stand in for this build.
        string version = $"0.0.0-test{DateTime.UtcNow.Ticks}";
        await Shell.RunAsync(
            Lots.Root, "nice", "dotnet", "pack", "-c", "Release", "--no-build", "-o", feed, $"-p:PackageVersion={version}");
        await Shell.RunAsync(
            site.Folder, "dotnet", "tool", "install", "V2GService.Tool", "--version", version, "--source", feed, "--tool-path", "tool");
        await (await site.LaunchProgram([Path.Combine(site.Folder, "tool", "v2g-service")]).ReadyAsync()).SolveAsync(Jobs.Quick);

        File.Copy(Path.Combine(Lots.Root, "examples", "in-process", "Program.cs"), Path.Combine(example, "Program.cs"));
        File.Copy(Path.Combine(Lots.Root, "examples", "in-process", "InProcess.csproj"), Path.Combine(example, "InProcess.csproj"));
        string cache = (await Shell.RunAsync(example, "dotnet", "nuget", "locals", "global-packages", "--list")).Split(": ")[^1];
        await Shell.RunAsync(
            example, "nice", "dotnet", "build", "-o", "out", "--ucr", "--disable-build-servers", "--packages",
            Path.Combine(site.Folder, "packages"),
            $"-p:RestoreAdditionalProjectSources={feed}", $"-p:RestoreFallbackFolders={cache}", $"-p:V2GVersion={version}");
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
        string source = Path.Combine(site.Folder, "source"), output = Path.Combine(site.Folder, "app");
        string[] dockerfile = await File.ReadAllLinesAsync(Path.Combine(Lots.Root, "Dockerfile"));
        string compose = await File.ReadAllTextAsync(Path.Combine(Lots.Root, "docker-compose.yml"));

        // Only what the Dockerfile copies is there.
        IEnumerable<string> copies = dockerfile.Where(
            line => line.StartsWith("COPY ", StringComparison.Ordinal) && !line.Contains("--from"));
        foreach (string[] copy in copies.Select(line => line.Split(' ')[1..]))
        {
            string target = Directory.CreateDirectory(Path.Combine(source, copy[^1])).FullName;
            await Shell.RunAsync(Lots.Root, "bash", "-c", $"""
                for each in {string.Join(' ', copy[..^1])}; do
                  if [ -d $each ]; then tar -C $each --exclude bin --exclude obj -c . | tar -C '{target}' -x; else cp $each '{target}'; fi
                done
                """);
        }

        string publish = dockerfile.Single(
            line => line.StartsWith("RUN dotnet publish", StringComparison.Ordinal))[4..].Replace("/app", output);
        await Shell.RunAsync(source, "nice", "bash", "-c", publish + " --disable-build-servers");
        MatchCollection keys = Regex.Matches(compose, @"^ +V2G__(ApiKeys\w+): (.*)$", RegexOptions.Multiline);
        string[] shared = [.. keys.Select(key => $"{key.Groups[1]}={Regex.Replace(key.Groups[2].Value, @"\$\{.*\}", "compose-key")}")];
        Node[] nodes = await Task.WhenAll(Regex.Matches(compose, @"V2G__Role: (\w+)").Select(role =>
            site.LaunchProgram(
                ["dotnet", Path.Combine(output, "V2GService.Api.dll")], [.. shared, $"Role={role.Groups[1]}"]).ReadyAsync()));

        Assert.Equal(2, nodes.Length);
        Assert.Equal(401, (await nodes[0].SendAsync("GET", "jobs")).Status);
        nodes[0].Http.DefaultRequestHeaders.Add("X-Api-Key", "compose-key");
        await nodes[0].SolveAsync(Jobs.Quick);
        Assert.Contains("<title>V2GService", (await nodes[0].SendAsync("GET", "/")).Text);
        Assert.False(
            Directory.Exists(Path.Combine(output, "runtimes")), $"Only {RuntimeInformation.RuntimeIdentifier} should be published.");
    }
}
