using V2GService.Infrastructure.Studies;
using static V2GService.Infrastructure.Reports.Blocks;

namespace V2GService.Infrastructure.Reports;

/// <summary>The paper's case study, drawn for both degradation models.</summary>
internal static class StudyReport
{
    private const string RisingEdge = "Rising edge", Rainflow = "Rainflow";

    private const string Introduction = "Discharging parked vehicles flattens the morning's fall in load, and wears their batteries. "
        + "The paper counts that wear for each unbroken discharge (rising edge). Rainflow counts whole cycles, so a brief charge cannot "
        + "hide a deep one. Each fleet was planned both ways. The extra wear is a share of the wear that charging causes anyway.";

    public static string Write(StudyRequest request, IReadOnlyList<ModelComparison> settings)
    {
        Front[] fronts = [.. settings.SelectMany(setting => ModelComparison.Models.SelectMany(setting.Fronts))];
        int wanted = request.Fleets * request.Settings.Length * ModelComparison.Models.Count;
        int late = fronts.Count(front => front.Warnings.Any(PlanFaults.Covers));
        string?[] faults =
        [
            fronts.Length < wanted ? $"The study was stopped after {fronts.Length} of its {wanted} searches." : null,
            late > 0 ? $"{late} of {fronts.Length} searches ended before their plans were proven as close to the best as was asked." : null,
        ];
        return ReportPage.Write(
            "Two ways to count battery wear",
            $"{Words.Count(request.Fleets, "generated fleet")} of {Words.Count(request.Vehicles, "vehicle")} on a {Json.Name(request.Day)} "
                + $"day, from seed {request.Seed}. After Fig. 4 of Jovanovic, Bayhan and Bayram. Made by V2GService.",
            [.. faults.OfType<string>()],
            [Section("The figures", Paragraph(Introduction), Summary(settings)), .. settings.Select(Pictures)]);
    }

    private static string NameOf(ModelComparison setting) =>
        $"Solar {Words.Percent(setting.First.SolarShare)}, vehicles {Words.Percent(setting.First.EvShare)}";

    private static Html Summary(IEnumerable<ModelComparison> settings)
    {
        static string[] Row(ModelComparison setting, DegradationModel model)
        {
            StudySetting figures = setting.Setting(model);
            double?[] shares =
            [
                figures.G2vReduction?.Median, figures.V2gReduction?.Median, figures.RelativeDegradation?.Median,
                setting.Curve(model).Last().RelativeRainflowDegradation, figures.WorstGap?.Max,
            ];
            return [NameOf(setting), model == DegradationModel.Rainflow ? Rainflow : RisingEdge, .. shares.Select(Words.Percent)];
        }

        return Html.Join(
            Table(
                "The median fleet, at the most wear that still helps",
                ["Setting", "Model", "Cut, charging only", "Cut, discharging too", "Extra wear", "Extra wear by rainflow", "Widest gap"],
                settings.SelectMany(_ => ModelComparison.Models, Row)),
            Paragraph("Solar is a share of the peak load, and the vehicles' energy a share of the load's. The cut is that of the load's "
                + "slope from 07:15 to 11:30. The widest gap is how far any plan can be from the best, "
                + "as a share of what discharging gains."));
    }

    private static Html Pictures(ModelComparison setting)
    {
        Line Curve(string label, Pen pen, DegradationModel model, Func<CurveRow, double?> wear) =>
            new(label, pen, [.. setting.Curve(model).Select(row => (100 * wear(row) ?? 0, 100 * row.RampDownReduction ?? double.NaN))])
            {
                HasDots = true,
            };

        LoadRow[] loads = [.. setting.Loads()];
        return Section(
            NameOf(setting),
            Chart.OverTime(
                "The load with the first fleet",
                setting.First.Lot.Horizon,
                "kW",
                Line.Steps("Without vehicles", Pen.Background, loads.Select(row => row.NoVehiclesKw)),
                Line.Steps("Charging only", Pen.Third, loads.Select(row => row.G2vKw)),
                Line.Steps(Rainflow, Pen.Main, loads.Select(row => row.RainflowKw)),
                Line.Steps(RisingEdge, Pen.Rival, loads.Select(row => row.RisingEdgeKw))),
            Chart.Against(
                $"What wear buys: the median of {Words.Count(setting.Fleets, "fleet")}",
                "Extra wear (%)",
                "Morning cut (%)",
                Curve("Rising edge, counted by rainflow", Pen.Third, DegradationModel.RisingEdge, row => row.RelativeRainflowDegradation),
                Curve(Rainflow, Pen.Main, DegradationModel.Rainflow, row => row.RelativeDegradation),
                Curve(RisingEdge, Pen.Rival, DegradationModel.RisingEdge, row => row.RelativeDegradation)));
    }
}
