using V2GService.Infrastructure.Generation;
using static V2GService.Benchmarks.Harness;

namespace V2GService.Benchmarks;

/// <summary>Time, gap and peak memory of an eleven-point front, by model and size. V2G_ONLY picks the rows that contain it.</summary>
internal static class FrontSuite
{
    public static async Task RunAsync()
    {
        Table(
            "Eleven-point fronts, from POST to succeeded", "Model", "Lot", "Limit (s)", "Time (s)", "Median gap", "Worst gap", "Peak (MB)");
        using (Service cold = new())
        {
            await MeasureAsync(cold, DegradationModel.Rainflow, "10, first job after the start", Stored("paper-solar30-ev50"), 1);
        }

        foreach ((DegradationModel model, string name, Func<Instance> make, int limit) in Rows())
        {
            if ($"{Infrastructure.Json.Name(model)} {name}".Contains(Environment.GetEnvironmentVariable("V2G_ONLY") ?? ""))
            {
                using Service service = await Service.WarmAsync();
                await MeasureAsync(service, model, name, make(), limit);
            }
        }
    }

    private static async Task MeasureAsync(Service service, DegradationModel model, string name, Instance lot, int limit)
    {
        Run run = await service.SolveAsync(lot, new SolveOptions { DegradationModel = model, TimeLimitSeconds = limit });
        Row(
            Infrastructure.Json.Name(model), name, limit, $"{run.Seconds:0.0}", Percent(run.MedianGap), Percent(run.WorstGap),
            service.PeakMb);
    }

    private static IEnumerable<(DegradationModel, string, Func<Instance>, int)> Rows()
    {
        // The time limits, for risingEdge and for rainflow; 0 leaves the row out.
        (string Name, Func<Instance> Make, int RisingEdge, int Rainflow)[] lots =
        [
            .. Directory.GetFiles(Path.Combine(Root, "benchmarks", "instances"), "paper-*").Order().Select(Path.GetFileNameWithoutExtension)
                .Select(name => ($"10, {name}", (Func<Instance>)(() => Stored(name!)), 30, 1)),
            ("10, few-windows", () => Stored("few-windows"), 30, 1),
            ("10, drawn, summer", () => Drawn(10, 101, Season.Summer), 30, 1),
            ("10, drawn, winter", () => Drawn(10, 102, Season.Winter), 30, 1),
            ("10, drawn, lossy", () => Lossy(Drawn(10, 103)), 30, 1),
            ("10, drawn, tight limit", () => Tight(Drawn(10, 104)), 30, 1),
            ("10, drawn, 288 periods", () => FineDay(10), 30, 30),
            ("10 a day, a week of 2,016 periods", FineWeek, 0, 60),
            ("100, lot-100", () => Stored("lot-100"), 120, 4),
            ("100, drawn, summer", () => Drawn(100, 106, Season.Summer), 120, 4),
            ("100, drawn, lossy", () => Lossy(Drawn(100, 107)), 120, 4),
            ("100, drawn, tight limit", () => Tight(Drawn(100, 108)), 120, 4),
            ("100, drawn, 288 periods", () => FineDay(100), 0, 60),
            ("1,000, lot-1000", () => Stored("lot-1000"), 60, 30),
            ("1,000, drawn", () => Drawn(1000, 109), 0, 30),
            ("1,000, drawn, lossy", () => Lossy(Drawn(1000, 110)), 0, 30),
            ("1,000, drawn, tight limit", () => Tight(Drawn(1000, 111)), 0, 30),
            ("10,000, drawn", () => Drawn(10_000, 109), 0, 360),
        ];
        return lots.Select(lot => (DegradationModel.Rainflow, lot.Name, lot.Make, Limit: lot.Rainflow))
            .Concat(lots.Select(lot => (DegradationModel.RisingEdge, lot.Name, lot.Make, Limit: lot.RisingEdge)))
            .Where(row => row.Limit > 0);
    }

    private static Instance Lossy(Instance lot) =>
        lot with { Station = lot.Station with { ChargeEfficiency = 0.92, DischargeEfficiency = 0.92 } };

    /// <summary>Just over half of what the chargers could draw together, and a quarter of what they could feed.</summary>
    private static Instance Tight(Instance lot) =>
        lot with { Station = lot.Station with { ImportLimitKw = 2.2 * lot.Vehicles.Length, ExportLimitKw = lot.Vehicles.Length } };

    private static Instance FineDay(int vehicles, long seed = 105) =>
        LotGenerator.Draw(new GeneratorRequest { Vehicles = vehicles, Seed = seed, PeriodMinutes = 5, StartHour = 0, EndHour = 24 });

    private static Instance FineWeek()
    {
        Instance day = FineDay(10);
        IEnumerable<int> days = Enumerable.Range(0, 7);
        return day with
        {
            BaseLoadKw = [.. days.SelectMany(_ => day.BaseLoadKw)],
            SolarKw = [.. days.SelectMany(_ => day.SolarKw!.Value)],
            Vehicles = [.. days.SelectMany(later => FineDay(10, 105 + later).Vehicles.Select(vehicle =>
                vehicle with
                {
                    Id = $"{vehicle.Id}-{later}",
                    Arrival = vehicle.Arrival.AddDays(later),
                    Departure = vehicle.Departure.AddDays(later),
                }))],
        };
    }
}
