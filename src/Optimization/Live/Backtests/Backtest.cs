using System.Collections.Immutable;
using V2GService.Optimization.Live.Backtests;

namespace V2GService.Optimization;

/// <summary>How a back-test is run.</summary>
public sealed record BacktestOptions
{
    /// <summary>The first so many days are only learnt from. Unset: 28, or half of the instance if that is less.</summary>
    public int? HistoryDays { get; init; }

    /// <summary>See <see cref="LiveSite.MarginKw"/>.</summary>
    public double MarginKw { get; init; }

    /// <summary>See <see cref="LiveSite.UnservedPricePerKwh"/>.</summary>
    public double UnservedPricePerKwh { get; init; } = 2;

    /// <summary>The most time for the solve with hindsight, in seconds.</summary>
    public double HindsightSeconds { get; init; } = 120;
}

/// <summary>How one way of running a site did.</summary>
/// <param name="Controller">uncontrolled, equalShares, live or hindsight.</param>
/// <param name="Bill">The whole site's, in the tariff's currency.</param>
/// <param name="WearCost">What discharging cost the batteries.</param>
/// <param name="CostPerKwh">The bill above that with no vehicle, plus the wear, for each kWh delivered. Null if none was.</param>
/// <param name="PeakKw">The highest mean net load of any period.</param>
/// <param name="DeliveredKwh">What drivers got of what they wanted.</param>
/// <param name="WantedKwh">What they wanted, as far as their chargers could give it.</param>
/// <param name="DriversShort">How many got less than four fifths of that.</param>
/// <param name="MinutesOverLimit">For how long vehicles drew power past the site's import limit, once the meter had shown the load.</param>
public sealed record BacktestRow(
    string Controller,
    double Bill,
    double WearCost,
    double? CostPerKwh,
    double PeakKw,
    double DeliveredKwh,
    double WantedKwh,
    int DriversShort,
    int MinutesOverLimit);

/// <summary>A back-test's result.</summary>
/// <param name="Start">When the time that was played begins.</param>
/// <param name="End">When it ends.</param>
/// <param name="Stays">How many stays it has.</param>
/// <param name="Plans">How many plans the live controller made.</param>
/// <param name="Rows">Uncontrolled charging, equal shares, the live controller and hindsight.</param>
/// <param name="Warnings">What makes the comparison less sure.</param>
public sealed record BacktestResult(
    DateTimeOffset Start, DateTimeOffset End, int Stays, int Plans, ImmutableArray<BacktestRow> Rows, ImmutableArray<Notice> Warnings);

/// <summary>Runs <see cref="SiteController"/> over a site's own past, beside two simple rules and hindsight.</summary>
public static class Backtest
{
    /// <summary>A driver who gets less than this share is short.</summary>
    private const double ServedShare = 0.8;

    /// <summary>Hindsight is warned of if it is not proven to within this share of its bill.</summary>
    private const double NotableShare = 0.005;

    /// <summary>Plays the past.</summary>
    /// <param name="past">
    /// Load, solar, a tariff, and the stays as they really were. An expected vehicle with the id of a stay is what its driver declared.
    /// </param>
    /// <param name="options">How.</param>
    /// <param name="progress">Is told the share of the work that is done.</param>
    /// <param name="token">Stops it.</param>
    /// <exception cref="InvalidInputException">The instance has no tariff, or does not suit a live site.</exception>
    public static BacktestResult Run(Lot past, BacktestOptions options, Action<double>? progress = null, CancellationToken token = default)
    {
        PastSplit split = new(Singles.Of(past), options);
        SiteController controller = new(split.Site);
        Task<(BacktestRow Row, double Above)> hindsight = Task.Factory.StartNew(
            () => Hindsight(split.Played, options, token), token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        LiveRun live = new(controller, split, token);
        SiteState sharing = new();
        BacktestRow[] rows =
        [
            Play("uncontrolled", split.Played, news => Unchecked(news, split.Site)),
            Play("equalShares", split.Played, news => Powers(sharing = controller.Step(sharing, news, null).State)),
            Play("live", split.Played, news => Powers(live.Step(news)), progress),
            hindsight.GetAwaiter().GetResult().Row,
        ];
        (Horizon horizon, int stays) = (split.Played.Horizon, split.Played.Stays.Length);
        IEnumerable<Notice> warnings = Warnings(split, live.Failures, hindsight.Result.Above, rows[^1]);
        return new BacktestResult(horizon.StartOf(0), horizon.StartOf(horizon.Periods), stays, live.Plans, [.. rows], [.. warnings]);
    }

    private static IEnumerable<Notice> Warnings(PastSplit split, int failedPlans, double hindsightAbove, BacktestRow hindsight)
    {
        if (failedPlans > 0)
        {
            yield return new Notice("planFailed", $"{failedPlans} plans could not be made. The set-points went on without them.");
        }

        if (hindsightAbove > NotableShare * Math.Abs(hindsight.Bill))
        {
            string above = Faults.Show(Math.Round(hindsightAbove));
            yield return new Notice("timeLimit", $"Hindsight may cost up to {above} less than is shown. Give it more time.");
        }

        if (split.History.Periods.IsEmpty)
        {
            yield return new Notice("noHistory", "The controller began with nothing to learn from, so its first month is its worst.");
        }
    }

    private static IEnumerable<double> Powers(SiteState state) => state.Orders!.SetPoints.Select(order => order.PowerKw);

    /// <summary>Full power, whatever the limits, until a vehicle has what it needs.</summary>
    private static IEnumerable<double> Unchecked(SiteNews news, LiveSite site) => news.Vehicles.Select(vehicle =>
    {
        bool isServed = vehicle is { CapacityKwh: not null, Trips: null } && (vehicle.DepartureKwh is { } need
            ? vehicle.EnergyKwh >= need
            : vehicle.DeliveredKwh * (vehicle.ChargeEfficiency ?? site.Station.ChargeEfficiency) >= (vehicle.RequestedKwh ?? 0));
        return isServed ? 0 : vehicle.MaxChargeKw ?? site.Station.MaxChargeKw;
    });

    private static BacktestRow Play(string name, Lot lot, Func<SiteNews, IEnumerable<double>> control, Action<double>? progress = null)
    {
        SimulatedSite site = new(lot);
        Schedule schedule = site.Play(control, progress ?? (_ => { }));
        return Row(name, lot, schedule, [.. site.Served], site.MinutesOverLimit);
    }

    /// <summary>Every stay known and served in full, with no least powers, so that it is the least that any controller could pay.</summary>
    private static (BacktestRow Row, double Above) Hindsight(Lot lot, BacktestOptions options, CancellationToken token)
    {
        Instance real = lot.Instance;
        var ideal = Lot.From(real with
        {
            Station = real.Station with { MinChargeKw = 0, MinDischargeKw = 0 },
            Policy = new Policy { MinDeliveredFraction = 1 },
            Vehicles = [.. real.Vehicles.Select(vehicle => vehicle with { MinChargeKw = null, MinDischargeKw = null })],
        });
        SolveOptions solve = new()
        {
            Objective = Objective.TotalCost,
            DegradationModel = DegradationModel.Rainflow,
            TimeLimitSeconds = options.HindsightSeconds,
        };
        Solution solution = ParetoSweep.Solve(ideal, solve, new SweepSettings { Threads = 1 }, token);
        (Schedule best, FrontPoint point) = (solution.Schedules[^1], solution.Front.Points[^1]);
        IEnumerable<(double, double)> served = new SimulatedSite(lot).Served.Zip(Battery.AllOf(ideal, best), (each, battery) =>
            (each.WantedKwh, Math.Clamp(battery.GainKwh, 0, each.WantedKwh)));
        return (Row("hindsight", lot, best, [.. served], 0), point.Metrics.ValueOf(Objective.TotalCost) - point.LowerBound);
    }

    private static BacktestRow Row(string name, Lot lot, Schedule schedule, (double WantedKwh, double GotKwh)[] served, int minutesOver)
    {
        Metrics metrics = ScheduleMetrics.Of(lot, Curtailment.WithinLimits(lot, schedule), DegradationModel.Rainflow);
        (double bill, double wear, double kwh) = (metrics.Bill!.Value, metrics.DegradationCost ?? 0, served.Sum(each => each.GotKwh));
        double? perKwh = kwh > 0 ? (bill + wear - ScheduleMetrics.WithoutVehicles(lot).Bill) / kwh : null;
        int driversShort = served.Count(each => each.GotKwh < ServedShare * each.WantedKwh);
        double wantedKwh = served.Sum(each => each.WantedKwh);
        return new BacktestRow(name, bill, wear, perKwh, metrics.PeakKw, kwh, wantedKwh, driversShort, minutesOver);
    }
}
