using V2GService.Optimization;

namespace V2GService.Infrastructure.Studies;

/// <summary>One fleet at one setting, solved in both degradation models.</summary>
internal sealed record SolvedFleet(double SolarShare, double EvShare, Lot Lot, Solution RisingEdge, Solution Rainflow);

/// <summary>One model's figure at one setting, over the fleets. All are shares.</summary>
internal sealed record SummaryRow(double SolarShare, double EvShare, string Model, string Figure, double? Min, double? Median, double? Max);

/// <summary>One point of one model's fronts at one setting. Each figure is a share, and the median of the fleets.</summary>
internal sealed record CurveRow(
    double SolarShare, double EvShare, string Model, int Point, double? RampDownReduction, double? RelativeDegradation,
    double? RelativeRainflowDegradation);

/// <summary>One period's net loads for the first fleet: with no vehicles, with no discharge, and at each model's last point.</summary>
internal sealed record LoadRow(
    double SolarShare, double EvShare, string Time, double NoVehiclesKw, double G2vKw, double RisingEdgeKw, double RainflowKw);

/// <summary>The figures of the paper's Fig. 4 at one setting, for its own degradation model beside rainflow.</summary>
/// <param name="fleets">At least one, all at the same setting.</param>
internal sealed class ModelComparison(IReadOnlyList<SolvedFleet> fleets)
{
    public static IReadOnlyList<DegradationModel> Models { get; } = [DegradationModel.RisingEdge, DegradationModel.Rainflow];

    public SolvedFleet First => fleets[0];

    public int Fleets => fleets.Count;

    public static ModelComparison[] BySetting(IEnumerable<SolvedFleet> all) =>
        [.. all.GroupBy(fleet => (fleet.SolarShare, fleet.EvShare)).Select(setting => new ModelComparison([.. setting]))];

    public Front[] Fronts(DegradationModel model) =>
        [.. fleets.Select(fleet => (model == DegradationModel.Rainflow ? fleet.Rainflow : fleet.RisingEdge).Front)];

    public StudySetting Setting(DegradationModel model) => StudySetting.Of(First.SolarShare, First.EvShare, [], Fronts(model));

    /// <summary>The figures have the names that a study has in the API.</summary>
    public IEnumerable<SummaryRow> Summary(DegradationModel model)
    {
        StudySetting setting = Setting(model);
        return Json.Options.GetTypeInfo(typeof(StudySetting)).Properties
            .Where(field => field.PropertyType == typeof(Spread))
            .Select(field => (field.Name, Spread: (Spread?)field.Get!(setting)))
            .Select(each => new SummaryRow(
                First.SolarShare, First.EvShare, Json.Name(model), each.Name, each.Spread?.Min, each.Spread?.Median, each.Spread?.Max));
    }

    /// <summary>A front with fewer points than the others stays at its last.</summary>
    public IEnumerable<CurveRow> Curve(DegradationModel model)
    {
        Front[] fronts = Fronts(model);
        double? Median(int point, Func<Metrics, double?> figure) =>
            Spread.Of(fronts.Select(front => figure(front.Points[Math.Min(point, front.Points.Length - 1)].Metrics)))?.Median;

        return Enumerable.Range(0, fronts.Max(front => front.Points.Length)).Select(point => new CurveRow(
            First.SolarShare,
            First.EvShare,
            Json.Name(model),
            point,
            Median(point, metrics => metrics.RampDownReduction),
            Median(point, metrics => metrics.RelativeDegradation),
            Median(point, metrics => metrics.RelativeDegradation is null ? null : metrics.RainflowPpm / metrics.ChargeDegradationPpm)));
    }

    public IEnumerable<LoadRow> Loads()
    {
        (double solar, double ev, Lot lot, Solution risingEdge, Solution rainflow) = First;
        double[][] kw = Array.ConvertAll(
            [rainflow.G2v, risingEdge.Schedules[^1], rainflow.Schedules[^1]], schedule => ScheduleMetrics.NetLoadKw(lot, schedule));
        return lot.LoadKw.Select((load, t) =>
            new LoadRow(solar, ev, Faults.Show(lot.Horizon.StartOf(t)), load, kw[0][t], kw[1][t], kw[2][t]));
    }
}
