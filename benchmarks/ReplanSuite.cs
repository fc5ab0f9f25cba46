using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>
/// How fast a re-plan is. The targets are 3 s for 1,000 vehicles, and the same time and size however long a site rolls on.
/// </summary>
internal static class ReplanSuite
{
    private const int DaysRolled = 30, PeriodsAnHour = 4, HoursAhead = 24;

    private static readonly SolveOptions Rainflow = new() { DegradationModel = DegradationModel.Rainflow };

    public static async Task RunAsync()
    {
        using Service service = await Service.WarmAsync();
        await ChainAsync(service);
        await RollAsync(service);
    }

    private static async Task ChainAsync(Service service)
    {
        Table("Re-plans, each with an arrival and an early departure", "Lot", "Budget (ppm)", "Now", "Time (s)", "Gap");
        Instance lossy = Lots.Lossy(Lots.Tight(Drawn(1000, 1)));
        (string, Instance, double)[] lots =
        [
            ("1000, lossy, limit", lossy, 1000),
            ("1000, lossy, limit", lossy, 100),
            ("1000", Drawn(1000, 1), 1000),
            ("100", Drawn(100, 1), 100),
        ];
        foreach ((string name, Instance day, double budgetPpm) in lots)
        {
            Run run = await service.SolveAsync(day, Rainflow with { BudgetsPpm = [budgetPpm] });
            foreach ((int step, double hours) in new[] { 0.5, 3, 7 }.Index())
            {
                DateTimeOffset now = day.Start.AddHours(hours);
                Vehicle leaver = day.Vehicles[step];
                Vehicle newcomer = leaver with { Id = $"new-{step}", Arrival = now, Departure = now.AddHours(6), RequestedKwh = 1 };
                Vehicle[] changed = [newcomer, leaver with { Departure = leaver.Departure.AddHours(-1) }];
                run = await service.RunAsync(run.Job + "/replan", new { now, schedule = "0", vehicles = changed });
                Row(name, budgetPpm, $"{now:HH:mm}", $"{run.Seconds:0.00}", Percent(run.WorstGap));
            }
        }
    }

    /// <summary>Each hour it drops the hour gone by, looks one further ahead, and learns of the vehicles that come within it.</summary>
    private static async Task RollAsync(Service service)
    {
        const double BudgetPpm = 60;
        Instance all = Lots.Billed(Lots.Lossy(Lots.OffTheGrid(Lots.Days(DaysRolled + 2, 20, 400, 60 / PeriodsAnHour))));
        Vehicle battery = all.Vehicles[0] with { Id = "battery", Arrival = all.Start, Departure = all.Start.AddYears(1), RequestedKwh = 0 };
        IEnumerable<Vehicle> Arriving(int from, int until) =>
            all.Vehicles.Where(vehicle => vehicle.Arrival >= all.Start.AddHours(from) && vehicle.Arrival < all.Start.AddHours(until));
        Range Hours(int from, int until) => (from * PeriodsAnHour)..(until * PeriodsAnHour);

        Instance first = all with
        {
            BaseLoadKw = all.BaseLoadKw[Hours(0, HoursAhead)],
            SolarKw = all.SolarKw!.Value[Hours(0, HoursAhead)],
            Tariff = all.Tariff! with { ImportPricePerKwh = all.Tariff.ImportPricePerKwh[Hours(0, HoursAhead)] },
            Vehicles = [battery, .. Arriving(0, HoursAhead)],
        };
        Run run = await service.SolveAsync(first, Rainflow with { Objective = Objective.Cost, BudgetsPpm = [BudgetPpm] });
        List<(double Seconds, int Bytes, double Gap)> hours = [];
        for (int hour = 1; hour <= 24 * DaysRolled; hour++)
        {
            Range known = Hours(hour - 1, hour + HoursAhead);
            run = await service.RunAsync(run.Job + "/replan", new
            {
                now = all.Start.AddHours(hour),
                dropBefore = all.Start.AddHours(hour),
                schedule = "0",
                budgetPpm = BudgetPpm,
                baseLoadKw = all.BaseLoadKw[known],
                solarKw = all.SolarKw.Value[known],
                tariff = new { importPricePerKwh = all.Tariff.ImportPricePerKwh[known] },
                vehicles = Arriving(hour + HoursAhead - 1, hour + HoursAhead),
            });
            string instance = (await service.GetAsync($"instances/{(await service.GetAsync(run.Job))["instanceId"]}")).ToJsonString();
            hours.Add((run.Seconds, instance.Length, run.WorstGap));
        }

        Table(
            "20 vehicles a day and a battery, re-planned each hour", "Day", "Median (s)", "Most (s)", "Largest instance (kB)", "Worst gap");
        foreach (int day in (int[])[2, 10, 20, DaysRolled])
        {
            var own = hours[(24 * (day - 1))..(24 * day)];
            string median = $"{Quantile(own.Select(each => each.Seconds), 0.5):0.00}", most = $"{own.Max(each => each.Seconds):0.00}";
            Row(day, median, most, own.Max(each => each.Bytes) / 1000, Percent(own.Max(each => each.Gap)));
        }
    }
}
