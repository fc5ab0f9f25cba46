using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class FrontGeometryTests
{
    [Fact]
    public void The_front_has_its_span_budgets_and_knee()
    {
        Metrics any = ScheduleMetrics.WithoutVehicles(Lot.From(Of([0])));
        Metrics At(double ppm, double ramp) => any with { DegradationPpm = ppm, Ramp = ramp };

        Assert.Equal(1, FrontGeometry.Knee([At(0, 100), At(1, 40), At(2, 20), At(3, 10)]));
        Assert.Equal([0, 2, 8], FrontGeometry.Budgets(8, 2, Spacing.Quadratic));
        Assert.Equal([0], FrontGeometry.Budgets(0, 10, Spacing.Even));
    }
}
