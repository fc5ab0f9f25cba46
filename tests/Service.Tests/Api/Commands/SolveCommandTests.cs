using System.Text;

namespace V2GService.Service.Tests;

public class SolveCommandTests : CommandTests
{
    [Fact]
    public async Task A_job_is_solved_with_the_flags_over_its_options_and_written_as_the_API_would()
    {
        Write("day.json", new { instance = Jobs.Small, options = new { degradationModel = "risingEdge", steps = 2 } });

        Outcome outcome = await RunAsync("solve", "day.json", "--model", "rainflow", "--objective=peak");

        Assert.Equal(0, outcome.Code);
        Assert.Contains("s of at most 60", outcome.Errors);
        Assert.Matches(@"Peak \(kW\).*\n.*uncontrolled.*\n +g2v +0\.00 +24\.00.*\n( +\d .*%.*\n){3}$", outcome.Output);
        JsonNode front = JsonIn("day-front/front.json");
        Assert.Equal(("rainflow", "peak", true), (front.Text("degradationModel"), front.Text("objective"), (bool)front["complete"]!));
        string[] rows = await File.ReadAllLinesAsync(PathOf("day-front/schedule-2.csv"));
        double[] kw = [.. rows[1..].Select(row => double.Parse(row.Split(',')[3], System.Globalization.CultureInfo.InvariantCulture))];
        Assert.Equal("vehicleId,period,time,powerKw,startKwh,endKwh", rows[0]);
        Assert.Equal(front.List("points")[2]["metrics"].Number("peakKw"), Jobs.Small.BaseLoadKw.Zip(kw, (a, b) => a + b).Max(), 6);
        Assert.Contains("A charging plan for the lowest peak", await File.ReadAllTextAsync(PathOf("day-front/report.html")));
        Assert.Equal(3 + (2 * 6), Directory.GetFiles(PathOf("day-front")).Length);
    }

    [Fact]
    public async Task A_total_cost_is_shown_after_its_parts_and_a_limit_that_is_passed_is_named()
    {
        Write("lot.json", Lots.Of([9, 1, 1, 1], Lots.Car() with { WorthPerKwh = 0.2, MaxDischargeKw = 0 }) with
        {
            Site = new GridConnection { ImportLimitKw = 6 },
            PricePerKwh = [0.3, 0.3, 0.3, 0.1],
            BatteryCostPerKwh = 100,
        });
        string[] solve = ["solve", "lot.json", "--model=rainflow", "--objective=totalCost", "--quiet"];

        Outcome outcome = await RunAsync(solve);

        Assert.Matches(@"Bill +Wear cost +Stored worth +Total cost(.*\n)+.* 3\.90 +0\.00 +1\.00 +2\.90 .*cheapest\n$", outcome.Output);
        Assert.Contains("limit passed: \"site\", by up to 3.00 kWh", outcome.Errors);
        Assert.StartsWith("error: --steps: This has no effect with totalCost", await RefusalAsync([.. solve, "--steps=3"]));
    }

    [Fact]
    public async Task Profiles_are_safe_by_default_and_come_in_parts_that_cover_the_plan()
    {
        Write("lot.json", Lots.Of([9, 1, 9, 1], Lots.Car(requested: 12)));
        string[] solve = ["solve", "lot.json", "--model=rainflow", "--steps=1", "--out", "out", "--quiet"];

        Outcome outcome = await RunAsync([.. solve, "--ocpp", "1.6", "--max-periods", "3"]);

        JsonArray parts = JsonIn("out/ocpp-g2v.json").AsArray();
        Assert.Equal(0, outcome.Code);
        Assert.Contains("230 V on 3 phases", outcome.Errors);
        Assert.Equal("A", parts[0]!.List("profiles")[1]["request"]!["csChargingProfiles"]!["chargingSchedule"]!.Text("chargingRateUnit"));
        Assert.Equal((true, null), (parts.Count > 1, parts[^1]!["resendBy"]));
        Assert.Contains("--min-amps", (await RunAsync([.. solve, "--min-amps", "8"])).Errors);
        Assert.Equal(0, (await RunAsync(solve)).Code);
        Assert.Empty(Directory.GetFiles(PathOf("out"), "ocpp-*"));
    }

    [Fact]
    public async Task An_instance_is_solved_in_any_encoding_and_an_earlier_solves_further_schedules_go()
    {
        Write("lot.json", Jobs.Small, Encoding.Unicode);
        Directory.CreateDirectory(PathOf("out"));
        Array.ForEach(["schedule-2.csv", "schedule-3.csv", "schedule-2024.csv"], name => Write("out/" + name, "earlier"));

        Outcome outcome = await RunAsync("solve", "lot.json", "--model=rainflow", "--steps=1", "--out", "out", "--quiet");

        Assert.Equal((0, "The front and its schedules are in out.\n"), (outcome.Code, outcome.Errors));
        Assert.Equal(
            ["0", "1", "2024", "g2v", "knee", "uncontrolled"],
            Directory.GetFiles(PathOf("out"), "schedule-*").Select(file => Path.GetFileNameWithoutExtension(file).Split('-')[1]).Order());
    }

    [Fact]
    public async Task Users_text_stays_text_in_the_terminal_and_in_CSV()
    {
        Write("lot.json", Lots.Of([5, 3], Lots.Car("=a\u001b[2J\nb", until: 1, requested: 15)));

        Outcome outcome = await RunAsync("solve", "lot.json", "--model", "rainflow");

        Assert.Contains(@"shortfall: ""=a\u001b[2J\u000ab"" is 5.00 kWh short: stayTooShort.", outcome.Errors);
        Assert.DoesNotContain('\u001b', outcome.Output + outcome.Errors);
        Assert.Contains("\n\"'=a", await File.ReadAllTextAsync(PathOf("lot-front/schedule-g2v.csv")));
    }

    [Fact]
    public async Task Every_fault_is_named_at_its_field_or_its_flag()
    {
        Write("lot.json", Lots.Of([5, 3], Lots.Car(held: 99)));

        string errors = await RefusalAsync("solve", "lot.json", "--model", "rain", "--objective", "cost", "--V2G:Limits:MaxPeriods=1");

        Assert.Equal(["--model", "baseLoadKw", "tariff", "vehicles[0].arrivalKwh"], errors.Trim().Split('\n')
            .Select(line => line.Split(": ")[1]).Order(StringComparer.Ordinal));
        Assert.False(Directory.Exists(PathOf("lot-front")));
    }

    [Theory]
    [InlineData("{", "lot.json", "lot.json: The file is not valid JSON at line 1")]
    [InlineData("{}", "other.json", "other.json: There is no such file.")]
    [InlineData("{}", ".", "This is a folder")]
    [InlineData("""{"options": {}}""", "lot.json", "instance: This field is required.")]
    [InlineData("""{"instanceId": "0f8fad5b-d9cb-469f-a165-70867728950e"}""", "lot.json", "Only the service has stored instances")]
    public async Task A_file_that_cannot_be_used_is_bad_input(string content, string path, string expected)
    {
        Write("lot.json", content);

        Assert.Contains(expected, await RefusalAsync("solve", path));
    }

    [Fact]
    public async Task A_folder_that_cannot_be_written_is_refused_before_the_solve()
    {
        Write("job.json", Jobs.Endless());

        Assert.Contains("cannot be written. It is a file.", await RefusalAsync("solve", "job.json", "--out", "job.json"));
    }

    [Fact]
    public async Task A_solve_that_fails_ends_with_1()
    {
        string lot = Path.Combine(Lots.Root, "benchmarks", "instances", "lot-1000.json");

        Outcome outcome = await RunAsync("solve", lot, "--time-limit", "0.001");

        Assert.Equal((1, ""), (outcome.Code, outcome.Output));
        Assert.Contains("error: timeLimit: ", outcome.Errors);
    }

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public async Task A_signal_keeps_the_points_found(string signal, int code)
    {
        Write("job.json", Jobs.Endless());

        // A process that was started in the background inherits a SIGINT that is ignored.
        Node solve = Site.LaunchProgram(["env", "--default-signal=INT", "dotnet", Site.Program, "solve", "job.json"]);
        await solve.LoggedAsync("of 8 points done");
        await solve.SignalAsync(signal);

        Assert.Equal(code, await solve.ExitAsync());
        Assert.False((bool)JsonIn("job-front/front.json")["complete"]!);
        Assert.Equal(8, JsonIn("job-front/front.json").List("points").Length);
        Assert.Equal(1 + (10 * 56), File.ReadLines(PathOf("job-front/schedule-7.csv")).Count());
    }
}
