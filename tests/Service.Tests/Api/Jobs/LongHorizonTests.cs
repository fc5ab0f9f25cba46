namespace V2GService.Service.Tests;

public sealed class LongHorizonTests(OnSqlite service) : IClassFixture<OnSqlite>
{
    private const int LeapYear = 35_136;

    private static readonly double[] Load = [.. Enumerable.Range(0, LeapYear).Select(t => 10.0 + (t % 7))];

    private Node Api => service.Api;

    [Fact]
    public async Task A_leap_year_of_periods_is_solved_stored_and_exported()
    {
        IEnumerable<Vehicle> cars = Enumerable.Range(0, 35).Select(i => Lots.Car($"{i}", 1000 * i, (1000 * i) + 6, requested: 5));
        object options = new { degradationModel = "rainflow", budgetsPpm = new List<double> { 20 } };

        string job = await Api.SolveAsync(new { instance = Lots.Of(Load, [.. cars]), options });

        JsonArray series = (await Api.GetAsync($"{job}/schedules/0/timeseries")).AsArray();
        string rows = (await Api.SendAsync("GET", $"{job}/schedules/0?format=csv&compact=true")).Text;
        Assert.Equal(LeapYear, series.Count);
        Assert.InRange(series.Sum(period => period.Number("vehiclesKw")), (35 * 5) - 0.01, double.MaxValue);
        Assert.Equal(1 + (35 * 6), rows.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
    }

    [Fact]
    public async Task One_period_more_is_refused_by_its_limit() =>
        Assert.Contains("MaxPeriods", (await Api.SendAsync("POST", "instances", Lots.Of([.. Load, 0]))).Problem(400));

    [Fact]
    public async Task RisingEdge_refuses_a_stay_of_a_year_before_it_is_queued() =>
        Assert.Matches(
            "3000.*rainflow",
            (await Api.SendAsync("POST", "jobs", new { instance = Lots.Of(Load, Lots.Car(until: LeapYear)) })).Problem(400));
}
