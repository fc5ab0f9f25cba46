using System.Text;

namespace V2GService.Service.Tests;

public class MonitoringTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    [Theory]
    [InlineData("v2g_job_outcomes_total{status=\"succeeded\"}")]
    [InlineData("v2g_job_outcomes_total{status=\"failed\"}")]
    [InlineData("v2g_job_outcomes_total{status=\"cancelled\"}")]
    [InlineData("v2g_job_wait_seconds_count")]
    [InlineData("v2g_solver_fallbacks_total{to=\"lp\"}")]
    [InlineData("v2g_solver_fallbacks_total{to=\"plain\"}")]
    [InlineData("v2g_job_solve_seconds_count{model=\"risingEdge\"}")]
    [InlineData("v2g_job_worst_gap_count{model=\"rainflow\"}")]
    public async Task A_series_is_there_before_its_first_event(string series) =>
        Assert.Contains($"\n{series} 0\n", (await service.Api.SendAsync("GET", "/metrics")).Text);

    [Fact]
    public async Task The_variables_for_traces_win_over_the_general_ones()
    {
        await using Receiver collector = await Receiver.StartAsync();

        await TraceOneRequestAsync(
            $"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Url}general",
            $"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT={collector.Url}spans",
            "OTEL_EXPORTER_OTLP_PROTOCOL=grpc",
            "OTEL_EXPORTER_OTLP_TRACES_PROTOCOL=http/protobuf",
            "OTEL_EXPORTER_OTLP_HEADERS=tenant=general",
            "OTEL_EXPORTER_OTLP_TRACES_HEADERS=tenant=depot",
            "OTEL_RESOURCE_ATTRIBUTES=service.name=north-lot");

        (string path, Dictionary<string, string> headers, byte[] body) = Assert.Single(collector.Requests);
        Assert.Equal(("/spans", "depot"), (path, headers["tenant"]));
        Assert.Contains("north-lot", Encoding.ASCII.GetString(body));
    }

    [Theory]
    [InlineData("OTEL_TRACES_EXPORTER=otlp", 1)]
    [InlineData("OTEL_TRACES_EXPORTER=none", 0)]
    [InlineData("OTEL_SDK_DISABLED=true", 0)]
    public async Task The_endpoint_for_traces_is_enough_unless_they_are_switched_off(string setting, int exports)
    {
        await using Receiver collector = await Receiver.StartAsync();

        await TraceOneRequestAsync(
            $"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT={collector.Url}", "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf", setting);

        Assert.Equal(exports, collector.Requests.Count);
    }

    /// <summary>A node sends the spans that it holds before it exits.</summary>
    private static async Task TraceOneRequestAsync(params string[] settings)
    {
        await using Site site = await Site.CreateAsync("sqlite");
        Node node = await site.StartAsync(settings);
        await node.GetAsync("jobs");
        await node.SignalAsync("TERM");
        Assert.Equal(0, await node.ExitAsync());
    }
}
