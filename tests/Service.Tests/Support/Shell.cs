using System.Diagnostics;

// Each solve wants every core, so tests run one at a time unless they name a collection of their own.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace V2GService.Service.Tests.Support;

internal static class Shell
{
    /// <summary>Runs a program to its end, and returns what it printed. Any failure fails the test.</summary>
    public static async Task<string> RunAsync(string folder, string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true })!;
        string[] output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, $"{program} {string.Join(' ', arguments)}\n{output[0]}{output[1]}");
        return output[0].Trim();
    }

    /// <summary>Waits for a condition, for longer than it should ever take.</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition, double seconds = 60)
    {
        for (var watch = Stopwatch.StartNew(); !await condition(); await Task.Delay(40))
        {
            Assert.True(watch.Elapsed.TotalSeconds < seconds, $"Still waiting after {seconds} s.");
        }
    }
}
