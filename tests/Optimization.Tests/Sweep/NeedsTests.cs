using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>The order of needs, and what is said of those that cannot be met.</summary>
public class NeedsTests
{
    private static readonly SolveOptions Least = Audit.Rainflow with { Objective = Objective.Peak, BudgetsPpm = [0] };

    private static readonly Vehicle Battery = Car("battery", held: 6) with { Backup = true, DepartureKwh = 0 };

    [Fact]
    public void A_limit_comes_before_a_promise_and_the_highest_excess_goes_first()
    {
        Instance instance = Behind(10, [16, 13, 10, 10], Battery, Car("a", requested: 5) with { MaxDischargeKw = 0 });

        Solution solution = Audit.Solve(instance, Least);

        LimitUse site = LimitUse.Of(Lot.From(instance), solution.Schedules[0])[0];
        Assert.Equal([0, 1], site.PeriodsOver.AsEnumerable());
        Assert.Equal(3, site.OverKwh, 1e-3);
        Assert.Equal(11.5, site.LoadKw.Max(), 0.01);
        Assert.Equal(5, Assert.Single(solution.Front.Shortfalls).MissingKwh, 1e-3);
        Assert.Equal(9, LimitUse.Of(Lot.From(instance), solution.G2v)[0].OverKwh, 1e-6);
    }

    [Fact]
    public void A_backups_own_promise_and_its_cap_come_first()
    {
        double cap = new StressCurve().Ppm(3, Battery.CapacityKwh);

        double Given(Vehicle battery) => Audit.Solve(Behind(10, [20, 10, 10, 10], battery), Least).Front.Points[0].Metrics.DischargedKwh;

        Assert.Equal(2, Given(Battery with { DepartureKwh = 4 }), 1e-3);
        Assert.InRange(Given(Battery with { MaxDegradationPpm = cap }), 2.95, 3);
    }

    [Fact]
    public void A_front_with_backup_starts_where_the_needs_are_met()
    {
        Instance instance = Behind(12, [15, 2, 11, 11], Battery with { ArrivalKwh = 20 });

        Front front = Audit.Solve(instance, Least with { BudgetsPpm = null, Steps = 2 }).Front;

        double[] budgets = [.. front.Points.Select(point => point.BudgetPpm)];
        Assert.InRange(front.LeastPpm!.Value / new StressCurve().Ppm(3, Battery.CapacityKwh), 1, 1.02);
        Assert.Equal(front.LeastPpm.Value, budgets[0]);
        Assert.Equal((budgets[0] + budgets[2]) / 2, budgets[1], 1e-9);
        Assert.Equal(front.Points[0].Metrics.PeakKw - front.Floor!.Value, front.Span!.Value, 1e-6);
        Assert.Equal(15, front.Baselines!.G2v.PeakKw, 1e-4);
    }

    [Fact]
    public void A_ready_charge_comes_before_a_promise_and_after_a_trip()
    {
        Trip trip = new() { Departure = Start.AddHours(1), Arrival = Start.AddHours(4), Kwh = 4 };
        Vehicle van = Car("van", held: 0) with { Trips = [trip] }, ready = Car("ready", held: 0) with { ReadyKwh = 12 };
        Vehicle early = Car("early", until: 2, requested: 9) with { Priority = 5 };

        Solution solution = Audit.Solve(Behind(10, [0, 0, 0, 0], early, ready, van), Least);

        Assert.All([6, 6], (kw, t) => Assert.Equal(kw, solution.Schedules[0].Vehicles[1][t], 1e-3));
        Shortfall missing = Assert.Single(solution.Front.Shortfalls);
        Assert.Equal(("early", 5), (missing.VehicleId, Math.Round(missing.MissingKwh, 3)));
        Assert.Contains("by up to 4 kWh", Assert.Single(solution.Front.Warnings, warning => warning.Code == "readyChargeLate").Message);
    }

    [Fact]
    public void A_ready_charge_that_the_charger_cannot_give_in_time_is_reported()
    {
        Vehicle car = Car(held: 0) with { ReadyKwh = 20, ReadyBy = Start.AddHours(1.5) };

        Front front = Audit.Solve(Of([0, 0, 0, 0], car), Least).Front;

        Assert.StartsWith("a is 5 kWh short", Assert.Single(front.Warnings, warning => warning.Code == "readyChargeLate").Message);
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(0, false)]
    public void Backup_is_advised_only_where_a_vehicle_has_energy_to_spare(double heldKwh, bool isAdvised)
    {
        Instance instance = Behind(10, [16, 10, 10, 10], Battery with { Backup = null, ArrivalKwh = heldKwh });

        Assert.Equal(isAdvised, Audit.Solve(instance, Least).Front.Warnings.Any(warning => warning.Code == "backupWouldHelp"));
    }

    [Fact]
    public void A_battery_trades_where_only_the_export_price_makes_that_pay()
    {
        Tariff tariff = new() { ImportPricePerKwh = [0.1, 0.1, 0.1, 0.1], ExportPricePerKwh = [0.2, 0.2, 0.2, 0.2] };
        SolveOptions options = Audit.Rainflow with { Objective = Objective.Cost, Steps = 2 };

        Front front = Audit.Solve(Of([0, 0, 0, 0], Car()) with { Tariff = tariff }, options).Front;

        Assert.Equal(0, front.Points[0].LowerBound, 1e-4);
        Assert.Equal(-2, front.Points[^1].Metrics.Bill!.Value, 0.02);
    }

    [Fact]
    public void BigM_refuses_by_name_what_it_has_no_rows_for()
    {
        var lot = Lot.From(Of([1, 2], Car()) with { Site = new GridConnection { CurtailsSolar = true } });

        InvalidInputException refusal =
            Assert.Throws<InvalidInputException>(() => ParetoSweep.Solve(lot, new SolveOptions { Formulation = Formulation.BigM }));

        Assert.Contains("site.curtailsSolar", refusal.Message);
    }

    private static Instance Behind(double limitKw, double[] load, params Vehicle[] vehicles) =>
        Of(load, vehicles) with { Site = new GridConnection { ImportLimitKw = limitKw } };
}
