using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;

namespace V2GService.Service.Tests;

public sealed class BadInputTestsOnSqlite(OnSqlite service) : BadInputTests(service, seed: 11), IClassFixture<OnSqlite>;

public sealed class BadInputTestsOnPostgres(OnPostgres service) : BadInputTests(service, seed: 12), IClassFixture<OnPostgres>;

public abstract class BadInputTests(Deployment service, int seed)
{
    private static readonly string Valid = JsonSerializer.Serialize(Jobs.Small, Lots.JsonOptions);

    private static readonly string[] Poisons =
    [
        "null", "1e308", "-1e308", "1e999", "-1", "0", "0.5", "1e-300", "2147483648", "true", "\"\"", "\"NaN\"", "\"a\\u0000b\"",
        "\"\\ud800\"", "[]", "[null]", "{}", "[[1]]",
        "\"9999-12-31T23:59:59-14:00\"",
        "\"0001-01-01T00:00:00+14:00\"",
        "\"2024-06-03T08:00:00\"",
        "\"2199-12-31T23:00:00Z\"",
        $"\"{new string('x', 3000)}\"",
        "NaN",
    ];

    private static readonly TimedLimit Event = new() { Start = Lots.Start, End = Lots.Start.AddHours(1), ImportLimitKw = 26 };

    /// <summary>Has every field of a real site.</summary>
    private static readonly Instance Depot = Jobs.Small with
    {
        Station = Jobs.Small.Station with { MinChargeKw = 1, MinDischargeKw = 1, Taper = new Taper { FromShare = 0.8, FullKw = 2 } },
        Site = new GridConnection { ImportLimitKw = 30, ExportLimitKw = 0, TimedLimits = [Event] },
        Circuits =
        [
            new() { Id = "feeder", ImportLimitKw = 9, OtherLoadKw = [1, 2, 1, 2] },
            new() { Id = "panel", ParentId = "feeder", ExportLimitKw = 4, TimedLimits = [Event] },
        ],
        Tariff = new Tariff
        {
            Currency = "EUR",
            ImportPricePerKwh = [0.3, 0.1, 0.4, 0.2],
            ExportPricePerKwh = [0.1, 0, 0.1, 0],
            DemandCharges = [new() { PricePerKw = 9, WindowMinutes = 120, During = [new() { Start = Event.Start, End = Event.End }] }],
            BillingDays = 30,
        },
        TargetKw = [20, 20, 20, 20],
        Vehicles =
        [
            Jobs.Small.Vehicles[0] with
            {
                CircuitId = "panel",
                ChargeEfficiency = 0.9,
                ChargerId = "north",
                TransactionId = "7",
                Volts = 230,
                Phases = 3,
                Arrival = Lots.Start.AddHours(-2),
                Carried = new CarriedOver { Since = Lots.Start.AddHours(-1), GainedKwh = 1, OpenTurnsKwh = [3, -1], DegradationPpm = 2 },
                Trips = [new Trip { Departure = Lots.Start.AddHours(1.5), Arrival = Lots.Start.AddHours(2), Kwh = 3 }],
            },
        ],
    };

    private Node Api => service.Api;

    [Theory]
    [InlineData("every-fault-is-named")]
    [InlineData("mistyped-limit")]
    public async Task The_refused_cases_name_their_faults(string name)
    {
        JsonNode given = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(Lots.Root, "tests", "cases", name + ".json")))!;

        string[] paths = (await Api.SendAsync("POST", "instances", given["instance"])).FaultPaths();

        Assert.Equal(given["expect"].List("refusedAt").Select(path => (string)path!), paths.Select(path => path.Replace("station.", "")));
    }

    [Fact]
    public async Task Faults_of_shape_and_of_rules_come_in_one_answer()
    {
        string body = """
            {"options": {"spacing": "log", "steps": 0}, "colour": 1,
             "instance": {"start": "2024-06-03T08:00:00", "periodMinutes": 1.5, "baseLoadKw": [1, null, "x"],
              "vehicles": [null, {"id": "a", "ID": "b", "arrival": "2024-06-03T08:00:00Z", "departure": "9999-06-03T09:00:00Z",
               "arrivalKwh": 5, "requestedKwh": 1e308}]}}
            """;

        Assert.Equal(
            [
                "colour", "instance.baseLoadKw[1]", "instance.baseLoadKw[2]", "instance.periodMinutes", "instance.start",
                "instance.station", "instance.vehicles[0]",
                "instance.vehicles[1].capacityKwh",
                "instance.vehicles[1].departure",
                "instance.vehicles[1].id",
                "instance.vehicles[1].requestedKwh",
                "options.spacing",
                "options.steps",
            ],
            (await Api.SendAsync("POST", "jobs", body)).FaultPaths());
    }

    [Fact]
    public async Task Faults_in_a_sites_fields_come_in_one_answer()
    {
        JsonNode body = JsonSerializer.SerializeToNode(Depot, Lots.JsonOptions)!;
        body["site"]!["importLimit"] = 5;
        body["circuits"]![1]!["parentId"] = "nowhere";
        body["station"]!["taper"]!["fullKw"] = null;
        body["tariff"]!["demandCharges"]![0]!["windowMinutes"] = 90;
        body["vehicles"]![0]!["trips"]![0]!["kwh"] = "much";

        Assert.Equal(
            [
                "circuits[1].parentId", "site.importLimit", "station.taper.fullKw", "tariff.demandCharges[0].windowMinutes",
                "vehicles[0].trips[0].kwh",
            ],
            (await Api.SendAsync("POST", "instances", body)).FaultPaths());
    }

    [Fact]
    public async Task What_is_not_JSON_is_a_400_with_the_place()
    {
        foreach (string body in new[] { "", "[]", Valid[..^9], """{"name": NaN}""", $"{{\"name\": {new string('[', 5000)}" })
        {
            Assert.Equal(["$"], (await Api.SendAsync("POST", "instances", body)).FaultPaths());
        }

        Assert.Contains("/swagger", (await Api.SendAsync("GET", "jobs/not-an-id")).Problem(404));
        Assert.Contains("application/json", (await Api.SendAsync("POST", "instances", new StringContent(Valid))).Problem(415));
        Assert.Equal(["instanceId"], (await Api.SendAsync("POST", "jobs", new { instanceId = Guid.NewGuid() })).FaultPaths());
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    public async Task JSON_may_have_a_mark_any_letter_case_and_be_UTF_16(string charset, bool mark)
    {
        var encoding = Encoding.GetEncoding(charset);
        string json = Valid.Replace("\"name\":\"\"", "\"NAME\":\"Köln\"").Replace("baseLoadKw", "BaseLoadKW");
        using ByteArrayContent content = new([.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(json)]);
        content.Headers.ContentType = new MediaTypeHeaderValue("application/json", charset);

        JsonNode stored = await Api.PostAsync("instances", content);

        Assert.Equal(("Köln", 4), (stored.Text("name"), stored.Numbers("baseLoadKw").Length));
    }

    [Fact]
    public async Task No_mutation_of_a_valid_request_gets_a_500_or_breaks_a_job()
    {
        string parent = await Api.SolveAsync(Jobs.Quick);
        SolveOptions options = new() { Steps = 2, TimeLimitSeconds = 1, TargetGap = 0.05 };
        Instance rich = Lots.Random(3) with { PricePerKwh = Lots.Random(3).BaseLoadKw, BatteryCostPerKwh = 100, TimeZone = "Europe/Paris" };
        SolveOptions budgeted = options with { DegradationModel = DegradationModel.Rainflow, BudgetsPpm = [0, 1] };
        double[] solarShares = [0.2], evShares = [0.05];
        DateTimeOffset now = Lots.Start.AddHours(1);
        object[] changes = [new { id = "a", measuredKwh = 9 }, Depot.Vehicles[0] with { Id = "b", CircuitId = null }];
        double[] longer = [5, 9, 2, 7, 4];
        ReplanRequest everything = new()
        {
            Now = now.AddMinutes(70),
            Schedule = "knee",
            DropBefore = now,
            BaseLoadKw = [.. longer],
            TargetKw = [.. longer],
            PricePerKwh = [.. longer],
            Co2GramsPerKwh = [.. longer],
            RemoveVehicles = ["gone"],
            Station = new StationChange { MinChargeKw = 1, ImportLimitKw = 8, Taper = Depot.Station.Taper, TimedLimits = [Event] },
            Site = Depot.Site,
            Circuits = [new Circuit { Id = "panel", ImportLimitKw = 6, OtherLoadKw = [.. longer] }],
            Tariff = new TariffChange { ImportPricePerKwh = [.. longer], DemandCharges = Depot.Tariff!.DemandCharges, BillingDays = 30 },
            Policy = new PolicyChange { MinDeliveredFraction = 0.8, MaxDeliveredFraction = 2 },
            Vehicles = [new VehicleChange { Id = "a", Arrival = now.AddMinutes(-20), ArrivalKwh = 12, CircuitId = "panel", Volts = 230 }],
        };
        await Api.PostAsync(parent + "/replan", everything);
        (string Path, JsonNode Body)[] requests = [.. new (string Path, object Body)[]
        {
            ("instances", rich),
            ("instances", Depot),
            ("jobs", new { instance = Depot, options = budgeted with { Objective = Objective.Cost, DischargePrice = 0.1 } }),
            ("jobs", new { instance = rich, options, callbackUrl = (string?)null }),
            ("jobs", new { instance = Jobs.Small, options = budgeted }),
            ("instances/generate", new Infrastructure.Generation.GeneratorRequest { ExpectedSeed = 2 }),
            ("studies", new { solarShares, evShares, fleets = 1, vehicles = 1, seed = 1, day = "winter" }),
            (parent + "/replan", new { now, schedule = "knee", budgetPpm = 5, baseLoadKw = Jobs.Small.BaseLoadKw, vehicles = changes }),
            (parent + "/replan", everything),
        }.Select(request => (request.Path, JsonSerializer.SerializeToNode(request.Body, Lots.JsonOptions)!))];
        Random random = new(seed);
        int refused = 0;
        for (int round = 0; round < 630; round++)
        {
            (string path, JsonNode original) = requests[round % requests.Length];
            JsonNode body = original.DeepClone();
            random.GetItems(Slots(body).ToArray(), 1)[0]("§");
            string text = body.ToJsonString().Replace("\"\\u00A7\"", random.GetItems(Poisons, 1)[0]);

            Reply reply = await Api.SendAsync("POST", path, random.Next(20) == 0 ? text[..random.Next(text.Length)] : text);

            Assert.True(reply.Status is 201 or 202 or 400, $"{reply.Status} for {text}\n{Api.Log}");
            refused += reply.Status == 400 ? 1 : 0;
        }

        Assert.InRange(refused, 370, 620);
        async Task<JsonNode[]> ListAsync(string status) => (await Api.GetAsync("jobs?status=" + status)).List("items");
        await Shell.UntilAsync(async () => await ListAsync("queued") is [] && await ListAsync("running") is []);
        Assert.All(await ListAsync("failed"), job => Assert.True(job["error"].Text("code") == "timeLimit", $"{job}\n{service.Worker.Log}"));
    }

    private static IEnumerable<Action<string>> Slots(JsonNode? node) => node switch
    {
        JsonObject fields => fields.ToList().SelectMany(field => Slots(field.Value).Append(value => fields[field.Key] = value)),
        JsonArray items => items.ToList().SelectMany((item, i) => Slots(item).Append(value => items[i] = value)),
        _ => [],
    };
}
