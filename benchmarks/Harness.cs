using System.Diagnostics;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Generation;

namespace V2GService.Benchmarks;

/// <summary>What the suites share: instances, child programs, and Markdown tables.</summary>
internal static class Harness
{
    public static string Root { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "..", "..", "..", ".."));

    public static Instance Stored(string name) =>
        Json.Read<Instance>(File.ReadAllText(Path.Combine(Root, "benchmarks", "instances", name + ".json")));

    public static Instance Drawn(int vehicles, long seed, Season day = Season.Spring) =>
        LotGenerator.Draw(new GeneratorRequest { Vehicles = vehicles, Seed = seed, Day = day });

    /// <summary>Whether V2G_ONLY, a regular expression, leaves a row in.</summary>
    public static bool IsPicked(string row) =>
        System.Text.RegularExpressions.Regex.IsMatch(row, Environment.GetEnvironmentVariable("V2G_ONLY") ?? "");

    public static void Table(string title, params string[] headings) =>
        Console.WriteLine($"\n{title}\n\n| {string.Join(" | ", headings)} |\n|{string.Concat(headings.Select(_ => "---|"))}");

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Percent(double share, int digits = 2) => (100 * share).ToString("F" + digits, null) + "%";

    public static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        double at = share * (sorted.Length - 1);
        return (sorted[(int)Math.Floor(at)] + sorted[(int)Math.Ceiling(at)]) / 2;
    }

    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = Root, RedirectStandardOutput = true })!;
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? output.Trim() : throw new InvalidOperationException($"{program} ended with {process.ExitCode}.");
    }
}
