namespace V2GService.Service.Tests;

public class AskCommandTests : CommandTests
{
    [Fact]
    public async Task An_answer_is_printed_and_written_with_its_report_and_the_schedules_that_it_names()
    {
        Write("yard.json", Lots.Of([5, 5, 5, 5], Lots.Car(requested: 10), Lots.Car("b")) with { Site = new() { ImportLimitKw = 15 } });

        Outcome outcome = await RunAsync("ask", "capacity", "yard.json", "--like", "a");

        Assert.StartsWith("3 more vehicles fit with planned charging before the grid connection is full", outcome.Output);
        Assert.Contains("4 of 4 stages done", outcome.Errors);
        string job = JsonIn("yard-capacity/answer.json").Text("moreVehiclesJobId");
        Assert.Contains("a (copy 3)", await File.ReadAllTextAsync(PathOf($"yard-capacity/{job}/schedule-0.csv")));
        Assert.Contains("7.50 kW", await File.ReadAllTextAsync(PathOf("yard-capacity/report.html")));
    }

    [Fact]
    public async Task A_fault_is_named_by_its_flag()
    {
        string errors = await RefusalAsync("ask", "flexibility", Example("van-depot.json"), "--start", "noon", "--steps", "0");

        Assert.Contains("error: --start: \"noon\" is not allowed", errors);
        Assert.Contains("error: --end: This field is required", errors);
        Assert.Contains("error: --steps: 0 is not allowed", errors);
    }
}
