using System.Diagnostics;

// Each solve wants every core, so tests run one at a time unless they name a collection of their own.
// Those that do spend most of their time waiting, so all these collections run side by side.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly, MaxParallelThreads = 6)]

namespace V2GService.Service.Tests.Support;

internal sealed record Outcome(int Code, string Output, string Errors);

internal static class Shell
{
    /// <summary>Ends a wait that never would, before the test runner gives up on the whole run. It says nothing about speed.</summary>
    public static readonly TimeSpan Hang = TimeSpan.FromMinutes(4);

    public static string Setting(string name) =>
        Environment.GetEnvironmentVariable(name) ?? throw new InvalidOperationException($"Run ./test.sh, which sets {name}.");

    /// <summary>Runs a program to its end, and returns what it printed. Any failure fails the test.</summary>
    public static async Task<string> RunAsync(string folder, string program, params string[] arguments)
    {
        Outcome outcome = await TryAsync(folder, program, arguments);
        Assert.True(outcome.Code == 0, $"{program} {string.Join(' ', arguments)}\n{outcome.Output}{outcome.Errors}");
        return outcome.Output.Trim();
    }

    public static async Task<Outcome> TryAsync(string folder, string program, params string[] arguments)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        string[] output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return new Outcome(process.ExitCode, output[0], output[1]);
    }

    /// <summary>Waits for a condition, for longer than it should ever take. It asks ever less often, since asking is work too.</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        for (var watch = Stopwatch.StartNew(); !await condition();)
        {
            Assert.True(watch.Elapsed < Hang, $"Still waiting after {Hang}.");
            await Task.Delay(Math.Clamp((int)watch.ElapsedMilliseconds / 8, 40, 300));
        }
    }
}
