using V2GService.Infrastructure.Reports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Service.Tests;

public class ReportTests
{
    private const string First = "Read this first", Answer = "The answer";

    /// <summary>10 kWh cost 4.00 in the first hour and 1.00 in the second, beside the building's 0.50.</summary>
    private static readonly Instance Priced = Lots.Of([1, 1], Lots.Car(until: 2, requested: 10) with { MaxDischargeKw = 0 }) with
    {
        Tariff = new Tariff { Currency = "EUR", ImportPricePerKwh = [0.4, 0.1] },
        Policy = new Policy { MinDeliveredFraction = 1 },
    };

    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    [Fact]
    public void A_sound_plan_opens_with_its_saving_and_states_its_bound()
    {
        string report = Read(Priced);

        Assert.DoesNotContain(First, report);
        Assert.Contains("the cost is 1.50 EUR. That is 3.00 EUR (66.7%) less than with uncontrolled charging.", report);
        Assert.Contains("no plan brings the cost below 1.50 EUR", report);
    }

    [Fact]
    public void A_passed_limit_and_a_shortfall_come_before_the_answer()
    {
        string opening = Read(Priced with { BaseLoadKw = [8, 1], Site = new GridConnection { ImportLimitKw = 5 } }).Split(Answer)[0];

        Assert.Contains("passes the limit of the grid connection for 60 minutes, first at 3 Jun 2024 08:00, by 3.00 kWh", opening);
        Assert.Contains("“a” gets 6.00 kWh less than it was promised: the grid connection leaves too little power.", opening);
    }

    [Fact]
    public void A_saving_that_comes_from_charging_less_says_so_first() =>
        Assert.Contains("get 1.00 kWh less than with uncontrolled", Read(Priced with { Policy = new Policy() }).Split(Answer)[0]);

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Every_objective_has_a_report_even_with_no_vehicles(Objective objective)
    {
        string report = Read(Priced with { Vehicles = [], TargetKw = [0, 0], Co2GramsPerKwh = [1, 2], BatteryCostPerKwh = 100 }, objective);

        Assert.Contains("the same as with uncontrolled charging", report);
        Assert.DoesNotMatch("NaN|Infinity|∞", report);
    }

    [Fact]
    public void Users_text_stays_text()
    {
        const string Text = "</title><b x='1' y=\"2\">&amp;\u202E";
        Instance instance = Priced with
        {
            Name = Text,
            Circuits = [new Circuit { Id = Text, ImportLimitKw = 1 }],
            Vehicles = [Priced.Vehicles[0] with { Id = Text, CircuitId = Text, Departure = Lots.Start.AddHours(3) }],
            Tariff = Priced.Tariff! with { Currency = "<b>'", DemandCharges = [new DemandCharge { Name = Text, PricePerKw = 1 }] },
        };

        string report = Write(instance, Objective.Cost);

        Assert.DoesNotMatch("<b[ >]|x='1'|y=\"2\"|\u202E", report);
        Assert.Contains("<h1>&lt;/title&gt;&lt;b x=&#39;1&#39; y=&quot;2&quot;&gt;&amp;amp;\uFFFD</h1>", report);
    }

    [Fact]
    public void A_years_line_is_thinned_but_keeps_its_peak_and_its_dip()
    {
        double[] year = new double[35_136];
        (year[12_345], year[12_346]) = (9, -4);

        var line = Line.Steps("", Pen.Main, year);

        Assert.InRange(line.Points.Count, 1000, 1400);
        Assert.Equal((-4, 9, year.Length), (line.Points.Min(point => point.Y), line.Points.Max(point => point.Y), line.Points[^1].X));
    }

    [Fact]
    public void The_time_axis_follows_the_clock_when_it_goes_forward()
    {
        var axis = Axis.Of(new Horizon(new DateTimeOffset(2024, 3, 30, 23, 0, 0, TimeSpan.FromHours(1)), 60, 18, "Europe/Berlin"));

        Assert.Equal([(1, "31 Mar"), (3, "03:00"), (6, "06:00")], axis.Ticks.Take(3));
    }

    private static string Read(Instance instance, Objective objective = Objective.Cost) =>
        WebUtility.HtmlDecode(Write(instance, objective));

    private static string Write(Instance instance, Objective objective)
    {
        var lot = Lot.From(instance);
        SolveOptions options = new() { Objective = objective, DegradationModel = DegradationModel.Rainflow, Steps = 1 };
        Solution solution = ParetoSweep.Solve(lot, options);
        ScheduleResult last = new(lot, solution.Schedules[^1], options.DegradationModel, solution.Front.Points[^1]);
        return JobReport.Write(new Plan(solution.Front, last, solution.Uncontrolled), options);
    }
}
