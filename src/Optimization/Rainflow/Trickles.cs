using V2GService.Optimization.Model;

namespace V2GService.Optimization.Rainflow;

/// <summary>Cycles below the first hinge are free, so an interior solution leaves idle batteries discharging a few watts now and then.</summary>
internal static class Trickles
{
    private const double ShareOfFullPower = 0.003;

    /// <summary>The same changes with no such discharge; the energy that it keeps is taken off the next charge.</summary>
    public static double[][] Without(Problem problem, double[][] changes) => [.. problem.Visits.Zip(changes, (visit, steps) =>
    {
        double kept = 0;
        return Array.ConvertAll(steps, step =>
        {
            double change = step > -ShareOfFullPower * visit.StepKwh ? Math.Max(0, step - kept) : step;
            kept += change - step;
            return change;
        });
    })];
}
