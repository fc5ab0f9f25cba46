using System.Globalization;
using V2GService.Infrastructure;
using V2GService.Optimization;
using static System.FormattableString;

namespace V2GService.Api.Commands;

/// <summary>A front for the terminal: its baselines, then one line a point.</summary>
internal static class FrontTable
{
    private const string Gutter = "  ";

    public static IEnumerable<string> Lines(Front front)
    {
        Column[] columns = [.. ColumnsOf(front)];
        string[] Figures(Metrics metrics) => Array.ConvertAll(columns, column => Fixed(column.Figure(metrics) ?? 0));
        string Marks(int index) =>
            $"{(index == front.KneeIndex ? "knee " : "")}{(index == front.CheapestIndex ? "cheapest" : "")}";

        string[][] baselines = front.Baselines is { } known
            ? [["uncontrolled", "", .. Figures(known.Uncontrolled), "", "", ""], ["g2v", "", .. Figures(known.G2v), "", "", ""]]
            : [];
        string[][] rows =
        [
            ["Schedule", "Budget (ppm)", .. columns.Select(column => column.Heading), "Gap", "Gap of saving", ""],
            .. baselines,
            .. front.Points.Select(string[] (point) =>
            [
                Invariant($"{point.Index}"), Fixed(point.BudgetPpm), .. Figures(point.Metrics), Invariant($"{point.Gap:0.00%}"),
                Invariant($"{point.GapOfSaving:0.00%}"), Marks(point.Index),
            ]),
        ];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        string Aligned(string cell, int column) => column == widths.Length - 1 ? cell : cell.PadLeft(widths[column]);
        string[] least =
            front.LeastPpm is { } ppm ? [$"Backup must discharge to meet the needs, so the front starts at {Fixed(ppm)} ppm."] : [];
        return rows.Select(row => string.Join(Gutter, row.Select(Aligned)).TrimEnd()).Concat(least);
    }

    public static string Describe(Shortfall shortfall) =>
        (shortfall.Count > 1 ? Invariant($"Each of the {shortfall.Count} of ") : "")
            + $"{Faults.Show(shortfall.VehicleId)} is {Fixed(shortfall.MissingKwh)} kWh short"
            + (shortfall.Trip is { } trip ? Invariant($" for trips[{trip}]") : "")
            + $": {Json.Name(shortfall.Cause)}{(shortfall.Limit is { } limit ? $" of {Faults.Show(limit)}" : "")}.";

    /// <summary>One line for each limit that some points pass.</summary>
    public static IEnumerable<string> LimitsPassed(Lot lot, Solution solution) => solution.Schedules
        .SelectMany((schedule, point) => LimitUse.Of(lot, schedule).Where(use => !use.PeriodsOver.IsEmpty).Select(use => (use, point)))
        .GroupBy(each => each.use.Id, (id, all) => $"{Faults.Show(id)}, by up to {Fixed(all.Max(each => each.use.OverKwh))} kWh, "
            + $"first at {Faults.Show(lot.Horizon.StartOf(all.Min(each => each.use.PeriodsOver[0])))}, "
            + $"in the schedules {string.Join(", ", all.Select(each => each.point))}.");

    /// <summary>A value in money is shown after its parts, where it has several.</summary>
    private static IEnumerable<Column> ColumnsOf(Front front)
    {
        bool Has(Column column) => front.Points.Any(point => column.Figure(point.Metrics) is not null);

        Column bill = new("Bill", metrics => metrics.Bill), worth = new("Stored worth", metrics => metrics.StoredWorth);
        Column Value(string heading) => new(heading, metrics => metrics.ValueOf(front.Objective));
        Column[] values = front.Objective switch
        {
            Objective.TotalCost => [bill, new("Wear cost", metrics => metrics.DegradationCost), worth, Value("Total cost")],
            Objective.Cost => Has(worth) ? [bill, worth, Value("Cost")] : [bill],
            Objective.Peak => [Value("Peak (kW)")],
            Objective.Emissions => [Value("CO2 (kg)")],
            Objective.Tracking => [Value("Off target (kW²)")],
            _ => [Value("Ramp (kW²)")],
        };
        Column[] all =
        [
            new("Wear (ppm)", metrics => metrics.DegradationPpm), .. values, new("Discharged (kWh)", metrics => metrics.DischargedKwh),
            new("Curtailed (kWh)", metrics => metrics.CurtailedKwh),
        ];
        return all.Where(Has);
    }

    private static string Fixed(double value) => value.ToString("0.00", CultureInfo.InvariantCulture);

    private sealed record Column(string Heading, Func<Metrics, double?> Figure);
}
