using V2GService.Infrastructure;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Storage;

namespace V2GService.Service.Tests;

public class OcppExportTests
{
    [Theory]
    [InlineData(null, "valueAssumed")]
    [InlineData(7, null)]
    public void A_vehicle_without_an_EVSE_is_numbered_with_a_warning(int? evseId, string? code)
    {
        OcppProfiles profiles = OcppExport.Of(Result(Lots.Car() with { EvseId = evseId }, [2]), "2.1");

        Assert.Equal(code, profiles.Warnings.SingleOrDefault()?.Code);
        Assert.Equal(evseId ?? 1, (int)profiles.Profiles[0].Request["evseId"]!);
    }

    [Fact]
    public void Discharge_is_refused_before_version_2_1() => Assert.Equal(
        RefusalKind.Unprocessable, Assert.Throws<RefusalException>(() => OcppExport.Of(Result(Lots.Car(), [-2, 2]), "2.0.1")).Kind);

    private static ScheduleResult Result(Vehicle vehicle, double[] kw) =>
        new(Lot.From(Lots.Of([0, 0], vehicle)), Lots.Plan(kw), DegradationModel.Rainflow, null);
}
