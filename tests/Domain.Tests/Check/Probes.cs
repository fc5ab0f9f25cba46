namespace V2GService.Domain.Tests;

/// <summary>Holds a rule just inside its limit, at it, and just beyond.</summary>
internal static class Probes
{
    public static void Probe(
        string rule, double limit, int outward, Func<double, (Instance, Schedule)> make, double budget = double.PositiveInfinity)
    {
        foreach ((double offset, string[] expected) in new (double, string[])[] { (-0.001, []), (0, []), (0.001, [rule]) })
        {
            (Instance instance, Schedule schedule) = make(limit + (outward * offset));
            Assert.Equal(expected, Rules(instance, schedule, budget: budget));
        }
    }

    public static IEnumerable<string> Rules(
        Instance instance,
        Schedule schedule,
        DegradationModel model = DegradationModel.RisingEdge,
        double budget = double.PositiveInfinity) =>
        ScheduleCheck.Violations(instance, schedule, model, budget).Select(violation => violation.Rule).Distinct();
}
