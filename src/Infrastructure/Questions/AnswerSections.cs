using V2GService.Infrastructure.Reports;
using static V2GService.Infrastructure.Reports.Blocks;

namespace V2GService.Infrastructure.Questions;

/// <summary>A report's picture and figures for each kind of answer, and how near to the best they are proven to be.</summary>
internal static class AnswerSections
{
    /// <summary>A business case is drawn for this many years.</summary>
    private const int Years = 10;

    private const int PriceDecimals = 3;

    public static Html Figures(Instance instance, Answer answer) => answer switch
    {
        FlexibilityAnswer offer => Figures(instance, offer),
        CapacityAnswer capacity => Figures(capacity),
        _ => Figures(instance, (BusinessCaseAnswer)answer),
    };

    public static Html Proof(Instance instance, Answer answer) => Section("How far from the best it can be", Paragraph(answer switch
    {
        FlexibilityAnswer offer =>
            $"A checked plan holds each level. It is proven that no plan holds one beyond {Words.Amount(offer.UtmostBoundKw, "kW")}, "
            + $"and that no level's cost is more than {Words.Money(offer.Points.Max(at => at.ExtraCost - at.ExtraCostAtLeast), instance)} "
            + "above the least, for plans that discharge no more.",
        BusinessCaseAnswer costs =>
            $"It is proven that smart charging saves at most {Words.Money(costs.SmartCharging.SavingPerYearAtMost, instance)} a year, "
            + $"and that V2G adds at most {Words.Money(costs.V2g.SavingPerYearAtMost, instance)}, for plans that discharge no more.",
        CapacityAnswer { Limit: null } => "A checked plan serves the vehicles counted. More may fit.",
        _ => "A checked plan serves the vehicles counted. With one more, the best plan found leaves a need unmet.",
    }));

    private static Html Figures(Instance instance, FlexibilityAnswer answer)
    {
        static string Price(double? price) => price is { } known ? Words.Number(known, PriceDecimals) : Words.Unknown;
        double Offered(FlexibilityPoint point) => Math.Abs(point.LevelKw - answer.ReferenceKw);

        string cost = $"Extra cost{(instance.Tariff?.Currency is { } currency ? $" ({currency})" : "")}";
        return Html.Join(
            Chart.Against(
                "What each offer costs",
                "Offered (kW)",
                cost,
                new Line("Proven least", Pen.Third, [.. answer.Points.Select(point => (Offered(point), point.ExtraCostAtLeast))]),
                new Line("Plans found", Pen.Main, [.. answer.Points.Select(at => (Offered(at), at.ExtraCost))]) { HasDots = true }),
            Table(
                "The levels",
                ["Level (kW)", "Offered (kW)", cost, "Proven least", "This step, a kW", "This step, a kWh", "Battery wear (ppm)"],
                answer.Points.DistinctBy(point => point.JobId).Select(string[] (point) =>
                [
                    Words.Number(point.LevelKw), Words.Number(Offered(point)), Words.Number(point.ExtraCost, 2),
                    Words.Number(point.ExtraCostAtLeast, 2), Price(point.PricePerKw), Price(point.PricePerKwh),
                    Words.Number(point.DegradationPpm),
                ])));
    }

    private static Html Figures(CapacityAnswer answer) => Facts(
        ("Stays today", Words.Number(answer.Vehicles, 0)),
        ("More, planned", (answer.Limit is null ? "At least " : "") + Words.Number(answer.MoreVehicles, 0)),
        ("More, at full power", answer.FitsUncontrolled ? Words.Number(answer.MoreUncontrolled, 0) : "None: today's fleet does not fit"),
        ("What ends it", answer.Limit is { } limit ? Words.Capitalised(Words.LimitName(limit)) : null),
        ("Least connection", $"{Words.Number(AnswerWords.ConnectionKw(answer), 2)} kW, for today's fleet"));

    private static Html Figures(Instance instance, BusinessCaseAnswer answer)
    {
        static Line Balance(string label, Pen pen, Payoff payoff) =>
            new(label, pen, [(0, -payoff.Investment), (Years, (Years * payoff.SavingPerYear) - payoff.Investment)]);
        string[] Row(string label, Payoff payoff) =>
        [
            label, Words.Money(payoff.Investment, instance), Words.Money(payoff.SavingPerYear, instance),
            Words.Money(payoff.WearCostPerYear, instance), AnswerWords.Payback(payoff),
        ];

        const string Smart = "Smart charging", V2g = "V2G, on top of that";
        return Html.Join(
            Chart.Against(
                "Savings so far, less the investment",
                "Years",
                instance.Tariff?.Currency ?? "Money",
                new Line("Paid back", Pen.Background, [(0, 0), (Years, 0)]),
                Balance(V2g, Pen.Rival, answer.V2g),
                Balance(Smart, Pen.Main, answer.SmartCharging)),
            Table(
                "The two investments",
                ["Step", "Investment", "Saving a year", "Wear, already taken off", "Pays back"],
                [Row(Smart, answer.SmartCharging), Row(V2g, answer.V2g)]),
            Facts(
                ("Bill, uncontrolled", $"{Words.Money(answer.UncontrolledBillPerYear, instance)} a year"),
                ("Bidirectional chargers", Words.Number(answer.V2gChargers, 0))));
    }
}
