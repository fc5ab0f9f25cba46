using V2GService.Infrastructure.Studies;

namespace V2GService.Service.Tests;

public class StudySettingTests
{
    [Fact]
    public void The_gain_at_a_third_is_read_between_the_points()
    {
        Metrics any = ScheduleMetrics.WithoutVehicles(Lot.From(Jobs.Small));
        Metrics At(double ppm, double cut) => any with { DegradationPpm = ppm, RampDownReduction = cut };

        Assert.Equal(0.7, StudySetting.GainAtAThird([At(0, 0.2), At(0, 0.2), At(2, 0.32), At(4, 0.36), At(9, 0.4)])!.Value, 1e-9);
        Assert.Null(StudySetting.GainAtAThird([At(0, 0.2), At(0, 0.2)]));
    }
}
