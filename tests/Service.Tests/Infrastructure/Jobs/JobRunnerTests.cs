using V2GService.Infrastructure.Jobs;

namespace V2GService.Service.Tests;

public class JobRunnerTests
{
    [Theory]
    [InlineData(typeof(OutOfMemoryException), "outOfMemory")]
    [InlineData(typeof(InvalidOperationException), "internalError")]
    public void An_error_becomes_a_code_without_its_details(Type error, string code)
    {
        Notice reason = JobRunner.ReasonFor((Exception)Activator.CreateInstance(error, "details")!);

        Assert.Equal(code, reason.Code);
        Assert.NotEqual("details", reason.Message);
    }

    [Fact]
    public async Task A_job_fails_with_a_code_if_it_is_too_large_for_its_worker_or_its_data_is_damaged()
    {
        await using Site site = await Site.CreateAsync("postgres");
        Node api = await site.StartAsync("Role=api");
        string damaged = await api.StartJobAsync(Jobs.Quick);
        await site.SqlAsync("""UPDATE "Instances" SET "Body" = '\xff'""");
        string large = await api.StartJobAsync(new { instance = Lots.Benchmark("lot-100") });

        Node worker = await site.StartAsync("Role=worker", "Limits__MaxJobMemoryMb=8");

        Assert.Equal("internalError", (await api.WaitAsync(damaged, "failed"))["error"].Text("code"));
        Assert.Equal("tooLarge", (await api.WaitAsync(large, "failed"))["error"].Text("code"));
        await worker.LoggedAsync(nameof(InvalidDataException));
    }

    [Fact]
    public void The_method_that_queue_entries_name_stays_where_it_is() => Assert.NotNull(
        Type.GetType("V2GService.Infrastructure.Jobs.JobRunner, V2GService.Infrastructure")?.GetMethod("Run", [typeof(Guid)]));
}
