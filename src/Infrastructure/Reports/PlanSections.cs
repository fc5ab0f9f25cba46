using static V2GService.Infrastructure.Reports.Blocks;

namespace V2GService.Infrastructure.Reports;

/// <summary>What a plan achieves, what it looks like, and how near to the best it is proven to be.</summary>
internal static class PlanSections
{
    private const string ThisPlan = "This plan", Uncontrolled = "Uncontrolled charging", Wear = "Battery wear (ppm)";

    public static Html Answer(Plan plan)
    {
        double before = plan.ValueOf(plan.Baselines.Uncontrolled), change = plan.Value - before;
        string share = before > 0 ? $" ({Words.Percent(Math.Abs(change) / before)})" : "";
        string against = plan.Show(plan.Value) == plan.Show(before) ? "the same as"
            : $"{plan.Show(Math.Abs(change))}{share} {(change < 0 ? "less" : "more")} than";
        string wear = plan.Metrics.DegradationCost is { } cost ? $", worth {Words.Money(cost, plan.Instance)}" : "";
        return Section(
            "The answer",
            Headline($"With this plan the {plan.Goal.Noun} is {plan.Show(plan.Value)}. That is {against} with uncontrolled charging."),
            Paragraph(Plan.IsAbove(plan.Metrics.DischargedKwh, 0)
                ? $"The batteries feed back {Words.Amount(plan.Metrics.DischargedKwh, "kWh")}. That wears them by "
                    + $"{Words.Amount(plan.Metrics.DegradationPpm, "ppm")}{wear}. One ppm is a millionth of one battery's life."
                : "No battery is discharged."),
            Comparison(plan),
            Paragraph($"{plan.Goal.Meaning} Uncontrolled charging gives each vehicle full power from its arrival, within the limits."));
    }

    public static Html Pictures(Plan plan)
    {
        (Lot lot, int periods) = (plan.Lot, plan.Lot.Horizon.Periods);
        Line[] Limits(int node) =>
        [
            .. Limit.Signs.Select(sign => Line.Steps(
                sign > 0 ? "Import limit" : "Export limit",
                Pen.Limit,
                Enumerable.Range(0, periods).Select(t => sign * lot.Limits.All[node].Kw(t, sign)))),
        ];

        Line[] site =
        [
            .. Limits(LimitTree.Site),
            Line.Steps("Target", Pen.Third, plan.Instance.TargetKw ?? []),
            Line.Steps("Without vehicles", Pen.Background, lot.LoadKw),
            Line.Steps(Uncontrolled, Pen.Rival, ScheduleMetrics.NetLoadKw(lot, plan.Uncontrolled)),
            Line.Steps(ThisPlan, Pen.Main, ScheduleMetrics.NetLoadKw(lot, plan.Schedule)),
        ];
        Line[] vehicles =
        [
            .. Limits(LimitTree.Station),
            Line.Steps(Uncontrolled, Pen.Rival, plan.Uncontrolled.FleetKw(lot)),
            Line.Steps(ThisPlan, Pen.Main, plan.Schedule.FleetKw(lot)),
        ];
        return Section(
            "The plan",
            Chart.OverTime("What the site draws from the grid", lot.Horizon, "kW", site),
            Chart.OverTime("What the vehicles draw; below zero they feed back", lot.Horizon, "kW", vehicles),
            Table("The limits", ["Limit", "Highest load (kW)", "Reached (minutes)", "Passed (minutes)"], LimitRows(plan), MostListed));
    }

    public static Html Proof(Plan plan)
    {
        const string Heading = "How far from the best it can be";
        if (plan.Point is not { } point)
        {
            return Section(Heading, Paragraph("This plan is a reference to compare others with, and comes with no proof."), TradeOff(plan));
        }

        string but = point.DischargePrice > 0 ? " with no more energy discharged" : "";
        string share = point.GapOfSaving is { } gap ? $", or {Words.PercentAtMost(gap)} of all that planning can gain here" : "";
        return Section(
            Heading,
            Paragraph($"This plan is at most {plan.Show(Math.Max(0, plan.Value - point.LowerBound))} from the best{share}. "
                + $"It is proven that no plan brings the {plan.Goal.Noun} below {plan.Show(point.LowerBound)}, if it keeps the same "
                + $"promises and limits, and wears the batteries by at most {Words.Amount(point.BudgetPpm, "ppm")}{but}. "
                + "The proof holds for the inputs and assumptions below."),
            TradeOff(plan));
    }

    private static Html Comparison(Plan plan)
    {
        (string Label, Func<Metrics, double?> Figure, Func<double, string> Show)[] figures =
        [
            (plan.Goal.Heading(plan.Instance), metrics => plan.ValueOf(metrics), value => Figure(plan, value)),
            ("Bill", metrics => metrics.Bill, Money), ("Of that, demand charges", metrics => metrics.BillDemand, Money),
            ("Cost of battery wear", metrics => metrics.DegradationCost, Money),
            ("Worth of the energy stored", metrics => metrics.StoredWorth, Money),
            ("Peak (kW)", metrics => metrics.PeakKw, Words.Number), ("CO₂ (kg)", metrics => metrics.EmissionsKg, Words.Number),
            ("Energy that the vehicles gain (kWh)", metrics => metrics.DeliveredKwh, Words.Number),
            ("Energy fed back (kWh)", metrics => metrics.DischargedKwh, Words.Number),
            ("Solar turned down (kWh)", metrics => metrics.CurtailedKwh, Words.Number),
            (Wear, metrics => metrics.DegradationPpm, Words.Number),
        ];
        string Money(double value) => Words.Money(value, plan.Instance);

        // With no worth in the batteries, the cost is the bill.
        figures = plan.Front.Objective == Objective.Cost && plan.Metrics.StoredWorth is null ? figures[1..] : figures;
        Metrics[] columns = [plan.Baselines.Uncontrolled, plan.Baselines.G2v, plan.Metrics];
        IEnumerable<string[]> rows = figures.DistinctBy(row => row.Label).Where(row => row.Figure(plan.Metrics) is not null).Select(
            string[] (row) => [row.Label, .. columns.Select(metrics => row.Figure(metrics) is { } it ? row.Show(it) : Words.Unknown)]);
        return Table("Three ways to charge", ["Figure", Uncontrolled, "Planned, charging only", ThisPlan], rows);
    }

    private static IEnumerable<string[]> LimitRows(Plan plan)
    {
        string Minutes(int periods) => Words.Number(periods * plan.Instance.PeriodMinutes, 0);

        return plan.Limits.OrderByDescending(use => use.OverKwh).Select(string[] (use) =>
        [
            Words.Capitalised(Words.LimitName(use.Id)),
            Words.Number(use.LoadKw.Max()),
            Minutes(use.PeriodsAtImportLimit.Union(use.PeriodsAtExportLimit).Except(use.PeriodsOver).Count()),
            Minutes(use.PeriodsOver.Length),
        ]);
    }

    private static Html TradeOff(Plan plan)
    {
        if (plan.Front.Points is not { Length: > 1 } points)
        {
            return Html.Empty;
        }

        string heading = plan.Goal.Heading(plan.Instance);
        Line[] lines =
        [
            new("Proven least", Pen.Third, [.. points.Select(point => (point.BudgetPpm, point.LowerBound))]),
            new("Plans found", Pen.Background, [.. points.Select(point => (point.Metrics.DegradationPpm, plan.ValueOf(point.Metrics)))])
            {
                HasDots = true,
            },
            new(ThisPlan, Pen.Main, [(plan.Metrics.DegradationPpm, plan.Value)]) { HasDots = true },
        ];
        IEnumerable<string[]> rows = points.Select(string[] (point) =>
        [
            Words.Number(point.Index, 0) + (point.Index == plan.Point?.Index ? " (this plan)" : ""),
            Words.Number(point.Metrics.DegradationPpm),
            Figure(plan, plan.ValueOf(point.Metrics)),
            Figure(plan, point.LowerBound),
        ]);
        return Html.Join(
            Chart.Against("What more wear would buy", Wear, heading, lines),
            Table("The plans found", ["Plan", Wear, heading, "Proven least"], rows));
    }

    private static string Figure(Plan plan, double value) => plan.Goal.Unit is null ? Words.Number(value, 2) : Words.Number(value);
}
