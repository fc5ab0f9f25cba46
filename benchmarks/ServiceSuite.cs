using System.Diagnostics;
using Npgsql;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>The service under load. The load generator and PostgreSQL share the machine with it, over loopback.</summary>
internal static class ServiceSuite
{
    private static readonly SolveOptions Rainflow = new() { DegradationModel = DegradationModel.Rainflow };

    /// <summary>Long enough for a solve to have points to store.</summary>
    private static readonly TimeSpan SolvingTime = TimeSpan.FromSeconds(3);

    public static async Task RunAsync()
    {
        await LoadAsync();
        await FaultsAsync();
    }

    public static async Task FaultsAsync()
    {
        Table("The service when things die", "Measure", "Result");
        string server = await PostgresAsync("create");
        try
        {
            string postgres = $"ConnectionStrings__Postgres={await PostgresAsync("connection", server)};Database=v2g";
            using Service api = new(postgres, "V2G__Role=api");
            await TakeOverAsync(api, postgres);
            await FreezeAsync(api, server);
        }
        finally
        {
            await PostgresAsync("remove", server);
        }
    }

    private static Task<string> PostgresAsync(params string[] arguments) => Harness.RunAsync("bash", ["scripts/postgres.sh", .. arguments]);

    private static async Task TakeOverAsync(Service api, string postgres)
    {
        string job = await StartEndlessAsync(api);
        async Task UntilAttemptAsync(int attempt)
        {
            while ((int?)(await api.GetAsync(job))["attempts"] < attempt)
            {
                await Task.Delay(25);
            }
        }

        using Service first = new(postgres, "V2G__Role=worker");
        await UntilAttemptAsync(1);
        using Service second = new(postgres, "V2G__Role=worker");
        var watch = Stopwatch.StartNew();
        await first.EndAsync("KILL");
        await UntilAttemptAsync(2);
        Row("From killing a worker until another runs its job, on the default lease", $"{watch.Elapsed.TotalSeconds:0.0} s");

        await Task.Delay(SolvingTime);
        double seconds = await second.EndAsync("TERM");
        Row("From SIGTERM until a solving worker has exited", $"{seconds:0.0} s; its job is {(await api.GetAsync(job))["status"]}");
    }

    /// <summary>The first wave meets open connections, and later ones a pool that they have used up.</summary>
    private static async Task FreezeAsync(Service api, string server)
    {
        const int Waves = 3, CallersPerRoute = 10;
        string job = await StartEndlessAsync(api);
        string[] routes = ["jobs", "instances", "studies", job, job + "/front", job + "/events", "/metrics", "/hangfire"];
        async Task<(int Status, double Seconds)> TimeAsync(HttpMethod method, string path)
        {
            var watch = Stopwatch.StartNew();
            using HttpRequestMessage request = new(method, path);
            using HttpResponseMessage response = await api.Http.SendAsync(request);
            return ((int)response.StatusCode, watch.Elapsed.TotalSeconds);
        }

        static string Worst(List<(int Status, double Seconds)> answers) =>
            $"{answers.Max(answer => answer.Seconds):0.0} s; status {string.Join(", ", answers.Select(each => each.Status).Distinct())}";

        await Task.WhenAll(Enumerable.Range(0, routes.Length * CallersPerRoute).Select(_ => api.GetAsync("jobs")));
        await PostgresAsync("freeze", server);
        List<(int Status, double Seconds)> readiness = [], requests = [];
        for (int wave = 0; wave < Waves; wave++)
        {
            IEnumerable<string> reads = routes.SelectMany(route => Enumerable.Repeat(route, CallersPerRoute));
            Task<(int, double)[]> asking = Task.WhenAll(
                reads.Select(path => TimeAsync(HttpMethod.Get, path)).Append(TimeAsync(HttpMethod.Post, job + "/cancel")));
            while (!asking.IsCompleted)
            {
                readiness.Add(await TimeAsync(HttpMethod.Get, "/health/ready"));
            }

            requests.AddRange(await asking);
        }

        Row($"Readiness with PostgreSQL frozen, worst of {readiness.Count}", Worst(readiness));
        Row($"Any other request with PostgreSQL frozen, worst of {requests.Count}", Worst(requests));
        Row("From SIGTERM until an API node has exited, with PostgreSQL frozen", $"{await api.EndAsync("TERM"):0.0} s");
    }

    private static async Task LoadAsync()
    {
        Table("The service under load", "Measure", "Result");
        string server = await PostgresAsync("create");
        try
        {
            string connection = await PostgresAsync("connection", server) + ";Database=v2g";
            string postgres = "ConnectionStrings__Postgres=" + connection;
            using (Service alone = new())
            {
                await PollAsync(alone, "SQLite, one process");
            }

            using (Service alone = new())
            {
                await MemoryAsync(alone);
            }

            using Service api = new(postgres, "V2G__Role=api"), first = new(postgres, "V2G__Role=worker");
            await PollAsync(api, "PostgreSQL, worker apart");
            await ReactAsync(api, first);
            using Service second = new(postgres, "V2G__Role=worker");
            await FloodAsync(api);
            await ListAsync(api, connection);
        }
        finally
        {
            await PostgresAsync("remove", server);
        }
    }

    private static async Task<string> StartAsync(Service api, Instance instance, SolveOptions options) =>
        "jobs/" + (await api.PostAsync("jobs", new { instance, options }))["id"];

    private static Task<string> StartEndlessAsync(Service api) =>
        StartAsync(api, Stored("paper-solar15-ev50"), new SolveOptions { TargetGap = 0, TimeLimitSeconds = 300 });

    /// <summary>Requests go out on a fixed timetable, and each is timed from when it was due, so that a stall cannot hide.</summary>
    private static async Task PollAsync(Service api, string kind)
    {
        const int WarmUp = 8000, Measured = 10_000;
        string job = await StartEndlessAsync(api);
        for (int i = 0; i < 500; i++)
        {
            await api.GetAsync(job);
        }

        var clock = Stopwatch.StartNew();
        async Task<double> PollOnceAsync(int due)
        {
            using HttpResponseMessage response = (await api.Http.GetAsync(job)).EnsureSuccessStatusCode();
            return clock.Elapsed.TotalMilliseconds - due;
        }

        List<Task<double>> polls = [];
        while (polls.Count < WarmUp + Measured)
        {
            await Task.Delay(1);
            while (polls.Count < Math.Min(clock.ElapsedMilliseconds, WarmUp + Measured))
            {
                polls.Add(PollOnceAsync(polls.Count));
            }
        }

        double[] times = (await Task.WhenAll(polls))[WarmUp..];
        string? status = (string?)(await api.GetAsync(job))["status"];
        Row(
            $"1,000 status polls a second for 10 s, job {status}; {kind}",
            $"median {Quantile(times, 0.5):0} ms, p99 {Quantile(times, 0.99):0} ms");
        await api.PostAsync(job + "/cancel", new { });
    }

    private static async Task MemoryAsync(Service service)
    {
        List<long> megabytes = [];
        for (int solve = 1; solve <= 200; solve++)
        {
            SolveOptions risingEdge = new()
            {
                TimeLimitSeconds = 0.5,
                Steps = 2,
                Formulation = solve % 20 == 0 ? Formulation.BigM : default,
            };
            await service.SolveAsync(Drawn(10, solve), solve % 10 == 0 ? risingEdge : Rainflow);
            megabytes.AddRange(solve % 50 == 0 ? [service.NowMb] : []);
        }

        Row("Memory after 50, 100, 150 and 200 solves of all three methods", string.Join(", ", megabytes) + " MB");
    }

    /// <summary>A cancel has reached the one worker once it has started the job that waited behind.</summary>
    private static async Task ReactAsync(Service api, Service worker)
    {
        async Task<double> UntilRunningAsync(string job, Stopwatch since)
        {
            while ((string?)(await api.GetAsync(job))["status"] != "running")
            {
                await Task.Delay(10);
            }

            return since.Elapsed.TotalSeconds;
        }

        (List<double> starts, List<double> cancels) = ([], []);
        for (int round = 0; round < 5; round++)
        {
            await Task.Delay(1500);
            var watch = Stopwatch.StartNew();
            string job = await StartEndlessAsync(api);
            starts.Add(await UntilRunningAsync(job, watch));
            string next = await StartEndlessAsync(api);
            await Task.Delay(500 + (130 * round));
            watch.Restart();
            await api.PostAsync(job + "/cancel", new { });
            cancels.Add(await UntilRunningAsync(next, watch));
            await api.PostAsync(next + "/cancel", new { });
        }

        Row("From POST to running on an idle worker of another node, worst of 5", $"{starts.Max():0.00} s");
        Row(
            "From a cancel until that worker runs the next job, worst of 5",
            $"{cancels.Max():0.00} s; the worker's peak {worker.PeakMb} MB");
    }

    private static async Task FloodAsync(Service api)
    {
        var watch = Stopwatch.StartNew();
        string[] jobs = new string[500];
        await Parallel.ForAsync(0, jobs.Length, async (i, _) => jobs[i] = await StartAsync(api, Drawn(3, i), Rainflow with { Steps = 2 }));
        int once = 0;
        foreach (string job in jobs)
        {
            once += (int?)(await api.WaitAsync(job))["attempts"] == 1 ? 1 : 0;
        }

        Row("500 small jobs through two workers", $"{once} succeeded at the first attempt, in {watch.Elapsed.TotalSeconds:0} s");
    }

    /// <summary>Finished jobs are copied in SQL: solving 100,000 would measure something else.</summary>
    private static async Task ListAsync(Service api, string connection)
    {
        await using var source = NpgsqlDataSource.Create(connection);
        foreach (int stored in new[] { 10_000, 100_000 })
        {
            await using NpgsqlCommand copy = source.CreateCommand($"""
                INSERT INTO "Jobs" ("Id", "CreatedAt", "InstanceId", "InstanceName", "Options", "Status", "Done", "Total",
                    "Revision", "Attempt", "Crashes", "CallbackAttempts", "CallbackDelivered", "FinishedAt")
                SELECT gen_random_uuid(), now(), "InstanceId", "InstanceName", "Options", 'Succeeded', 3, 3, 2, 1, 0, 0, false, now()
                FROM (SELECT * FROM "Jobs" LIMIT 1) AS one, generate_series(1, {stored} - (SELECT COUNT(*) FROM "Jobs"));
                ANALYZE "Jobs";
                """);
            await copy.ExecuteNonQueryAsync();
            List<string> medians = [];
            foreach (string path in new[] { "jobs", "jobs?status=cancelled", "jobs?status=succeeded&cursor=5000" })
            {
                List<double> times = [];
                for (int i = 0; i < 600; i++)
                {
                    long began = Stopwatch.GetTimestamp();
                    await api.Http.GetByteArrayAsync(path);
                    times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
                }

                medians.Add($"{Quantile(times[300..], 0.5):0.0}");
            }

            Row($"Listing {stored:N0} jobs: first page, a rare status, a deep page (medians)", string.Join(", ", medians) + " ms");
        }
    }
}
