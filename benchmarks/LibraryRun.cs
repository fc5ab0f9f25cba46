using System.Diagnostics;
using V2GService.Infrastructure;
using V2GService.Optimization;
using V2GService.Optimization.Engines;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>One solve in a fresh process that calls the library, since the service has no setting for the engine.</summary>
internal static class LibraryRun
{
    public const string ChildCommand = "--solve-here";

    /// <summary>Returns its time, its worst gap and its peak memory.</summary>
    public static async Task<string[]> InChildAsync(Instance instance, SolveOptions options, Engine engine)
    {
        string file = Path.GetTempFileName();
        try
        {
            await File.WriteAllTextAsync(file, Json.Write(instance));
            string program = typeof(LibraryRun).Assembly.Location;
            string output = await RunAsync("dotnet", program, ChildCommand, $"{engine}", file, Json.Write(options));
            return output.Split('\n').Single(line => line.Contains('|')).Split('|');
        }
        finally
        {
            File.Delete(file);
        }
    }

    public static void SolveHere(string engine, string file, string options)
    {
        var lot = Lot.From(Json.Read<Instance>(File.ReadAllText(file)));
        var watch = Stopwatch.StartNew();
        string gap;
        try
        {
            Front front = ParetoSweep.Solve(lot, Json.Read<SolveOptions>(options), new() { Engine = Enum.Parse<Engine>(engine) }).Front;
            string worst = Percent(front.Points.Max(point => point.Gap));
            gap = front.Warnings.Any(warning => warning.Code == "timeLimit") ? $"cut off at {worst}" : worst;
        }
        catch (SweepException)
        {
            gap = "cut off before G2V";
        }

        Console.WriteLine($"{watch.Elapsed.TotalSeconds:0.00}|{gap}|{Process.GetCurrentProcess().PeakWorkingSet64 >> 20}");
    }
}
