using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>The paper's case study, in both models: the tables of docs/case-study.md.</summary>
internal static class StudySuite
{
    private static readonly (string Heading, string Field, int Digits)[] Figures =
    [
        ("Morning cut, G2V", "g2vReduction", 0),
        ("Morning cut, V2G", "v2gReduction", 0),
        ("Evening cut, G2V", "g2vRampUpReduction", 0),
        ("Evening cut, V2G", "v2gRampUpReduction", 0),
        ("Extra degradation", "relativeDegradation", 1), ("Gain at a third", "gainAtThird", 0), ("Worst gap", "worstGap", 1),
    ];

    public static async Task RunAsync()
    {
        using Service service = new();
        foreach (string model in new[] { "rainflow", "risingEdge" })
        {
            JsonNode posted = await service.PostAsync(
                "studies", new { fleets = 10, options = new { degradationModel = model, timeLimitSeconds = 8 } });
            JsonNode study = await service.WaitAsync("studies/" + posted["id"]);
            Table(
                $"{model}: per cent, median (least–most) of ten fleets; {study["failedJobs"]} jobs failed",
                ["Solar", "EV", .. Figures.Select(figure => figure.Heading)]);
            foreach (JsonNode? setting in study["settings"]!.AsArray())
            {
                string Show(string field, string part, int digits) =>
                    setting[field] is { } spread ? Percent((double)spread[part]!, digits).TrimEnd('%') : "–";
                string Spread(string field, int digits) =>
                    $"{Show(field, "median", digits)} ({Show(field, "min", digits)}–{Show(field, "max", digits)})";

                Row([
                    Percent((double)setting!["solarShare"]!, 0), Percent((double)setting["evShare"]!, 1),
                    .. Figures.Select(figure => Spread(figure.Field, figure.Digits))]);
            }
        }
    }
}
