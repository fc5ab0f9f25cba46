namespace V2GService.Service.Tests;

public class ImportCommandTests : CommandTests
{
    [Fact]
    public async Task Parts_are_options_in_either_spelling_and_warnings_stay_out_of_the_instance()
    {
        Outcome outcome = await RunAsync(
            "import", "--load", Example("load.csv"), "--vehicles", Example("sessions.csv"), "--timeZone=Europe/Berlin",
            "--period-minutes", "60", "--name", "2024", "--curtails-solar", "--backup=false", "--chargeEarly", "true", "--out", "made/");

        Assert.Equal((0, ""), (outcome.Code, outcome.Output));
        Assert.Contains("warning: columnUsed (load): The load file \"load.csv\"", outcome.Errors);
        JsonNode lot = JsonIn("made/instance.json");
        Assert.Equal(("2024", 24, 5), (lot.Text("name"), lot.List("baseLoadKw").Length, lot.List("vehicles").Length));
        JsonNode?[] switches = [lot["site"]!["curtailsSolar"], lot.List("vehicles")[0]["backup"], lot["policy"]!["chargeEarly"]];
        Assert.Equal([true, false, true], switches.Select(value => (bool)value!));
    }

    [Fact]
    public async Task What_is_open_is_named_by_the_option_that_settles_it()
    {
        Write("load.csv", "Time,Load\n00:00,1\n12:00,2");

        Assert.StartsWith("error: --time-zone: This field is required.", await RefusalAsync("import", "--load", "load.csv"));
        Assert.StartsWith("error: --load-unit: ", await RefusalAsync("import", "--load", "load.csv", "--time-zone", "UTC"));
        Assert.Contains("none.csv: There is no such file.", await RefusalAsync("import", "--load", "none.csv", "--time-zone", "UTC"));
    }
}
