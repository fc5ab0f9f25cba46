using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.InteriorPoint;

internal static class LongStays
{
    public static bool[] Of(FleetProgram program) => [.. program.Vehicles.Select(v => v.Power.Count > (program.LongestShortStay ?? int.Parse(Environment.GetEnvironmentVariable("LONG") ?? "300")))];
}
