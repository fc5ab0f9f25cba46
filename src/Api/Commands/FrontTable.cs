using System.Globalization;
using V2GService.Infrastructure;
using static System.FormattableString;

namespace V2GService.Api.Commands;

/// <summary>A front for the terminal: its baselines, then one line a point.</summary>
internal static class FrontTable
{
    private const string Gutter = "  ";

    public static IEnumerable<string> Lines(Front front)
    {
        string[] Figures(Metrics metrics) =>
            [Fixed(metrics.DegradationPpm), Fixed(metrics.ValueOf(front.Objective)), Fixed(metrics.DischargedKwh)];
        string Marks(int index) =>
            $"{(index == front.KneeIndex ? "knee " : "")}{(index == front.CheapestIndex ? "cheapest" : "")}";

        string[][] baselines = front.Baselines is { } known
            ? [["uncontrolled", "", .. Figures(known.Uncontrolled), "", "", ""], ["g2v", "", .. Figures(known.G2v), "", "", ""]]
            : [];
        string[][] rows =
        [
            ["Schedule", "Budget (ppm)", "Wear (ppm)", Heading(front.Objective), "Discharged (kWh)", "Gap", "Gap of saving", ""],
            .. baselines,
            .. front.Points.Select(string[] (point) =>
            [
                Invariant($"{point.Index}"), Fixed(point.BudgetPpm), .. Figures(point.Metrics), Invariant($"{point.Gap:0.00%}"),
                Invariant($"{point.GapOfSaving:0.00%}"), Marks(point.Index),
            ]),
        ];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        string Aligned(string cell, int column) => column == widths.Length - 1 ? cell : cell.PadLeft(widths[column]);
        return rows.Select(row => string.Join(Gutter, row.Select(Aligned)).TrimEnd());
    }

    public static string Describe(Shortfall shortfall) =>
        $"{Faults.Show(shortfall.VehicleId)} is {Fixed(shortfall.MissingKwh)} kWh short"
            + (shortfall.Trip is { } trip ? Invariant($" for trips[{trip}]") : "")
            + $": {Json.Name(shortfall.Cause)}{(shortfall.Limit is { } limit ? $" of {Faults.Show(limit)}" : "")}.";

    private static string Fixed(double value) => value.ToString("0.00", CultureInfo.InvariantCulture);

    private static string Heading(Objective objective) => objective switch
    {
        Objective.Cost => "Bill",
        Objective.Peak => "Peak (kW)",
        Objective.Emissions => "CO2 (kg)",
        Objective.Tracking => "Off target (kW²)",
        _ => "Ramp (kW²)",
    };
}
