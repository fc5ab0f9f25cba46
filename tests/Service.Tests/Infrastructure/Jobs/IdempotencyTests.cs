using System.Text.Json;
using V2GService.Api.Http;
using V2GService.Api.Jobs;
using V2GService.Infrastructure.Jobs;

namespace V2GService.Service.Tests;

/// <summary>The hashes are those that 0.1.0 stored for these requests.</summary>
public class IdempotencyTests
{
    /// <summary>Two cars share the first half hour behind 10 kW. As a period's mean, that left room for both.</summary>
    internal const string Request = """
        {"instance": {"name": "Köln", "start": "2024-06-03T08:00:00+02:00", "periodMinutes": 60, "baseLoadKw": [1.5, 0],
          "station": {"maxChargeKw": 10, "importLimitKw": 10, "chargeEfficiency": 1}, "policy": {"minDeliveredFraction": 1},
          "vehicles": [
            {"id": "a", "arrival": "2024-06-03T08:00:00+02:00", "departure": "2024-06-03T08:30:00+02:00",
             "capacityKwh": 40, "arrivalKwh": 20, "requestedKwh": 5},
            {"id": "b", "arrival": "2024-06-03T08:00:00+02:00", "departure": "2024-06-03T08:30:00+02:00",
             "capacityKwh": 40, "arrivalKwh": 20, "requestedKwh": 5}]},
         "options": {"steps": 1}}
        """;

    private const string JobHash = "1cc99f42d52165546a42c034cfb009fd5944bcb41821f52068738852142b3c96";

    [Theory]
    [InlineData("\"steps\"", "", true)]
    [InlineData("\"steps\"", "\"objective\": \"ramp\",", true)]
    [InlineData("\"steps\"", "\"objective\": \"peak\",", false)]
    [InlineData("\"steps\"", "\"dischargePrice\": 0,", false)]
    [InlineData("\"maxChargeKw\"", "\"minChargeKw\": 0,", true)]
    [InlineData("\"maxChargeKw\"", "\"minChargeKw\": 1,", false)]
    [InlineData("\"capacityKwh\"", "\"minChargeKw\": 0,", false)]
    [InlineData("\"capacityKwh\"", "\"priority\": 1,", false)]
    [InlineData("\"name\"", "\"targetKw\": [0, 0],", false)]
    public void A_later_field_changes_a_jobs_hash_only_if_it_is_set(string before, string added, bool same) =>
        Assert.Equal(same, Idempotency.For("k", Bind<JobRequest>(Request.Replace(before, added + before)))!.RequestHash == JobHash);

    [Fact]
    public void A_replans_hash_is_what_it_was()
    {
        Guid id = new("01a29695-a80a-7d40-a47d-e12581bb705e");
        ReplanRequest request = Bind<ReplanRequest>(
            """{"now": "2024-06-03T08:10:00+02:00", "schedule": "knee", "vehicles": [{"id": "a", "requestedKwh": 4}]}""");

        Assert.Equal(
            "3de394b80b73bca0ad6a8e48fc4fe0fb245a75ffd8b1c41c344e19f47b243c0a", Idempotency.For("r", new { id, request })!.RequestHash);
    }

    private static T Bind<T>(string json) => new JsonBinder(new Faults()).Bind<T>(JsonDocument.Parse(json).RootElement);
}
