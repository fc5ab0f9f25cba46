namespace V2GService.Service.Tests;

public class BacktestCommandTests : CommandTests
{
    [Fact]
    public async Task A_back_test_prints_four_controllers_and_shows_its_progress()
    {
        Write("past.json", Pasts.Workplace(1, days: 2, cars: 3));

        Outcome outcome = await RunAsync("backtest", "past.json", "--margin-kw", "1");

        Assert.True(outcome.Code == 0, outcome.Errors);
        Assert.Matches(
            @"Bill \(USD\).*\nUncontrolled .* 100\.0%.*\nEqual shares .*\nThis service .*\nHindsight .* 100\.0%", outcome.Output);
        Assert.Contains("[....................] 0%", outcome.Errors);
    }

    [Fact]
    public async Task A_past_with_no_tariff_or_nothing_left_to_play_is_refused()
    {
        Write("past.json", Pasts.Workplace(1, days: 2, cars: 3) with { Tariff = null });

        string errors = await RefusalAsync("backtest", "past.json", "--history-days=2", "--quiet");

        Assert.Contains("error: tariff: ", errors);
        Assert.Contains("error: --history-days: 2 is not allowed", errors);
    }
}
