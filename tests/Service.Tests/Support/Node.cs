using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Json;
using System.Text;
using System.Text.RegularExpressions;

namespace V2GService.Service.Tests.Support;

/// <summary>The service as a real process, on a free loopback port.</summary>
public sealed partial class Node : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = [];

    public Node(string[] command, string folder, string[] settings)
    {
        ProcessStartInfo start = new(command[0], command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string[] setting in settings.Select(setting => setting.Split('=', 2)))
        {
            start.Environment[ForeignSetting().IsMatch(setting[0]) ? setting[0] : "V2G__" + setting[0]] = setting[1];
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public string Log => string.Join('\n', _lines);

    public async Task<Node> ReadyAsync()
    {
        await Shell.UntilAsync(() => Task.FromResult(_process.HasExited || Ready().IsMatch(Log)));
        Assert.False(_process.HasExited, Log);
        Http.BaseAddress = new Uri($"http://127.0.0.1:{Ready().Match(Log).Groups[1].Value}/api/v1/");
        return this;
    }

    public Task SignalAsync(string name) => Shell.RunAsync(".", "bash", "-c", $"kill -{name} {_process.Id}");

    public async Task<int> ExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Shell.Hang);
        return _process.ExitCode;
    }

    public Task UntilReadyAsync() => Shell.UntilAsync(async () => (await SendAsync("GET", "/health/ready")).Status == 200);

    public Task LoggedAsync(string text) => Shell.UntilAsync(() => Task.FromResult(Log.Contains(text)));

    /// <param name="method">The HTTP method.</param>
    /// <param name="path">Under /api/v1/, unless it starts with a slash.</param>
    /// <param name="body">Content as it is, a string of JSON, or anything to serialize.</param>
    /// <param name="headers">Each "Name: value".</param>
    public async Task<Reply> SendAsync(string method, string path, object? body = null, params string[] headers)
    {
        using HttpRequestMessage request = new(new HttpMethod(method), path)
        {
            Content = body switch
            {
                null => null,
                HttpContent content => content,
                string json => new StringContent(json, Encoding.UTF8, "application/json"),
                _ => JsonContent.Create(body, options: Lots.JsonOptions),
            },
        };
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Split(": ")[0], header.Split(": ")[1]));
        HttpResponseMessage response = await Http.SendAsync(request);
        return new Reply(response, await response.Content.ReadAsByteArrayAsync());
    }

    public async Task<JsonNode> GetAsync(string path) => (await SendAsync("GET", path)).Success();

    public async Task<JsonNode> PostAsync(string path, object? body = null) => (await SendAsync("POST", path, body)).Success();

    /// <summary>Posts a job and returns its path.</summary>
    public async Task<string> StartJobAsync(object request) => "jobs/" + (await PostAsync("jobs", request))["id"];

    public async Task<string> SolveAsync(object request)
    {
        string job = await StartJobAsync(request);
        await WaitAsync(job, "succeeded");
        return job;
    }

    /// <summary>Waits for a job or study to reach a status, and fails at once if it ends in another.</summary>
    public async Task<JsonNode> WaitAsync(string path, string status, int attempts = 0)
    {
        JsonNode work = null!;
        await Shell.UntilAsync(async () =>
        {
            work = await GetAsync(path);
            Assert.True(work.Text("status") is "queued" or "running" || work.Text("status") == status, $"{work}\n{Log}");
            return work.Text("status") == status && ((int?)work["attempts"] ?? 0) >= attempts;
        });
        return work;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        Http.Dispose();
    }

    [GeneratedRegex(@"ready at \\?""?http://[^ ]*:(\d+)")]
    private static partial Regex Ready();

    [GeneratedRegex("^(ASPNETCORE|ConnectionStrings|OTEL|Serilog|DOTNET)_")]
    private static partial Regex ForeignSetting();
}

public sealed record Reply(HttpResponseMessage Response, byte[] Bytes)
{
    public int Status => (int)Response.StatusCode;

    public string Text => Encoding.UTF8.GetString(Bytes);

    public JsonNode Json => JsonNode.Parse(Bytes)!;

    public JsonNode Success()
    {
        Assert.True(Response.IsSuccessStatusCode, $"{Status}: {Text}");
        return Json;
    }

    /// <summary>Asserts problem details with this status, and returns the detail.</summary>
    public string Problem(int status)
    {
        Assert.True(Status == status, $"{Status}: {Text}");
        Assert.Equal("application/problem+json", Response.Content.Headers.ContentType?.MediaType);
        return Json.Text("detail");
    }

    public string[] FaultPaths()
    {
        Problem(400);
        return [.. Json["errors"]!.AsObject().Select(fault => fault.Key).Order(StringComparer.Ordinal)];
    }
}

internal static class JsonReading
{
    public static string Text(this JsonNode? node, string name) => (string)node![name]!;

    public static double Number(this JsonNode? node, string name) => (double)node![name]!;

    public static JsonNode[] List(this JsonNode? node, string name) => [.. node![name]!.AsArray()!];

    public static double[] Numbers(this JsonNode? node, string name) => [.. node.List(name).Select(value => (double)value)];
}
