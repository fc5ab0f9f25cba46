using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using V2GService.Infrastructure;

namespace V2GService.Benchmarks;

/// <summary>A fresh service process on a free loopback port, measured from outside as a user would.</summary>
internal sealed partial class Service : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("v2g-benchmark-").FullName;
    private readonly Process _process;

    /// <param name="settings">Each NAME=value.</param>
    public Service(params string[] settings)
        : this(["V2G__WarmUp=false", .. settings], Built)
    {
    }

    /// <param name="settings">Each NAME=value. A warm-up takes a core from whatever is measured at once.</param>
    /// <param name="programFolder">Where the program was built or published.</param>
    /// <param name="core">If given, the only core that it may run on.</param>
    public Service(string[] settings, string programFolder, int? core = null)
    {
        string program = Path.Combine(programFolder, "V2GService.Api.dll");
        string[] arguments = [program, "--urls", "http://127.0.0.1:0", $"--V2G:DataDirectory={_folder}"];
        string[] command = core is null ? ["dotnet", .. arguments] : ["taskset", "--cpu-list", $"{core}", "dotnet", .. arguments];
        ProcessStartInfo start = new(command[0], command[1..]) { RedirectStandardOutput = true };
        Array.ForEach(settings, setting => start.Environment[setting.Split('=', 2)[0]] = setting.Split('=', 2)[1]);
        _process = Process.Start(start)!;
        Match ready;
        do
        {
            ready = Address().Match(
                _process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The service did not start."));
        }
        while (!ready.Success);
        _ = _process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(ready.Groups[1].Value + "/api/v1/") };
    }

    public static string Built { get; } = Path.Combine(Harness.Root, "src/Api/bin/Release/net10.0");

    public HttpClient Http { get; }

    public long PeakMb => Refreshed().PeakWorkingSet64 >> 20;

    public long NowMb => Refreshed().WorkingSet64 >> 20;

    /// <summary>A service that has run one small job, so that figures leave out the runtime's start-up.</summary>
    public static async Task<Service> WarmAsync(string[]? settings = null, int? core = null)
    {
        Service service = new(["V2G__WarmUp=false", .. settings ?? []], Built, core);
        await service.SolveAsync(Harness.Drawn(3, 1), new SolveOptions { DegradationModel = DegradationModel.Rainflow });
        return service;
    }

    public async Task<JsonNode> GetAsync(string path) => (await Http.GetFromJsonAsync<JsonNode>(path))!;

    public async Task<JsonNode> PostAsync(string path, object body)
    {
        using HttpResponseMessage response = await Http.PostAsync(
            path, body as HttpContent ?? JsonContent.Create(body, options: Json.Options));
        string text = await response.Content.ReadAsStringAsync();
        return response.IsSuccessStatusCode ? JsonNode.Parse(text)! : throw new InvalidOperationException(text);
    }

    public async Task<JsonNode> WaitAsync(string path)
    {
        JsonNode work;
        for (var watch = Stopwatch.StartNew(); (string?)(work = await GetAsync(path))["status"] is "queued" or "running";)
        {
            await Task.Delay(watch.Elapsed.TotalSeconds < 5 ? 25 : 250);
        }

        return (string?)work["status"] == "succeeded" ? work : throw new InvalidOperationException(work.ToString());
    }

    public Task<Run> SolveAsync(Instance instance, SolveOptions options) =>
        RunAsync("jobs", WithoutLaterDefaults(JsonSerializer.SerializeToNode(new { instance, options }, Json.Options)!));

    /// <summary>Timed from the POST until the job is seen to have succeeded.</summary>
    public async Task<Run> RunAsync(string path, object body)
    {
        var watch = Stopwatch.StartNew();
        string job = "jobs/" + (await PostAsync(path, body))["id"];
        await WaitAsync(job);
        double seconds = watch.Elapsed.TotalSeconds;
        return new Run(job, seconds, (await GetAsync(job + "/front")).Deserialize<Front>(Json.Options)!);
    }

    /// <summary>Returns the seconds from the signal until the process has gone.</summary>
    public async Task<double> EndAsync(string signal)
    {
        var watch = Stopwatch.StartNew();
        await Harness.RunAsync("bash", "-c", $"kill -{signal} {_process.Id}");
        await _process.WaitForExitAsync();
        return watch.Elapsed.TotalSeconds;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        Http.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    /// <summary>So that 0.1.0, which refuses fields that it does not know, takes the same request.</summary>
    private static JsonNode WithoutLaterDefaults(JsonNode node)
    {
        static bool IsLaterDefault(KeyValuePair<string, JsonNode?> field) =>
            field.Value is null
                || (field.Key, (field.Value as JsonValue)?.ToString()) is ("minChargeKw" or "minDischargeKw", "0") or ("objective", "ramp");

        if (node is JsonObject fields)
        {
            fields.Where(IsLaterDefault).ToList().ForEach(field => fields.Remove(field.Key));
        }

        IEnumerable<JsonNode?> children = (node as JsonObject)?.Select(field => field.Value) ?? node as JsonArray ?? [];
        children.OfType<JsonNode>().ToList().ForEach(child => WithoutLaterDefaults(child));
        return node;
    }

    [GeneratedRegex(@"ready at (http://\S+)")]
    private static partial Regex Address();

    private Process Refreshed()
    {
        _process.Refresh();
        return _process;
    }
}

internal sealed record Run(string Job, double Seconds, Front Front)
{
    public double MedianGap => Harness.Quantile(Front.Points.Select(point => point.Gap), 0.5);

    public double WorstGap => Front.Points.Max(point => point.Gap);
}
