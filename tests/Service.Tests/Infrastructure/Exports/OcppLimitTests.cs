using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Service.Tests;

/// <summary>Plays the exported profiles of random lots, and holds every instant against the instance as it was given.</summary>
public class OcppLimitTests
{
    private const int Periods = 6, PeriodSeconds = 1800;
    private const double NoiseKw = 1e-8;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_profile_passes_a_limit_at_any_instant(int seed)
    {
        var lot = Lot.From(Draw(new Random(seed)));
        SolveOptions options = new() { DegradationModel = DegradationModel.Rainflow, BudgetsPpm = [200] };
        Solution solution = ParetoSweep.Solve(lot, options, new SweepSettings { Threads = 1 });

        Play(lot, solution.Schedules[0], "2.1");
        foreach (string version in OcppRequest.Versions)
        {
            Play(lot, solution.G2v, version);
            Play(lot, solution.Uncontrolled, version);
        }
    }

    private static void Play(Lot lot, Schedule schedule, string version)
    {
        Instance instance = lot.Instance;
        OcppProfiles exported = OcppExport.Of(new ScheduleResult(lot, schedule, DegradationModel.Rainflow, null), new OcppRequest(version));
        var steps = exported.Profiles.ToDictionary(each => each.VehicleId!, each => OcppExportTests.Steps(each, instance.Start));
        double Kw(Vehicle vehicle, long second) => steps[vehicle.Id].LastOrDefault(step => step.Second <= second).Watts / 1000.0;

        Assert.DoesNotContain(exported.Warnings, warning => warning.Code == "powerReduced");
        IEnumerable<long> edges = Enumerable.Range(0, Periods).Select(t => (long)t * PeriodSeconds);
        IEnumerable<long> changes = steps.Values.SelectMany(own => own.Select(step => step.Second)).Union(edges);
        foreach (long second in changes.SelectMany(at => new[] { at - 1, at }).Where(at => at is >= 0 and < Periods * PeriodSeconds))
        {
            (int t, DateTimeOffset now) = ((int)second / PeriodSeconds, instance.Start.AddSeconds(second));
            (double all, double onFeeder, double onPanel) = (0, 0, 0);
            foreach ((Vehicle vehicle, PowerProfile planned) in instance.Vehicles.Zip(schedule.Vehicles))
            {
                double kw = Kw(vehicle, second);
                bool plugged = now >= vehicle.Arrival && now < vehicle.Departure
                    && !(vehicle.Trips ?? []).Any(trip => now >= trip.Departure && now < trip.Arrival);
                double presence = lot.Stays[instance.Vehicles.IndexOf(vehicle)].Presence(t);
                Assert.Equal(plugged ? planned[t] / presence : 0, kw, 0.01);
                Assert.True(kw == 0 || Math.Abs(kw) >= (kw > 0 ? instance.Station.MinChargeKw : instance.Station.MinDischargeKw));
                all += kw;
                onFeeder += vehicle.CircuitId is null ? 0 : kw;
                onPanel += vehicle.CircuitId == "panel" ? kw : 0;
            }

            (Circuit feeder, Circuit panel) = (instance.Circuits!.Value[0], instance.Circuits.Value[1]);
            Within(all, 0, instance.Station.ImportLimitKw, instance.Station.ExportLimitKw);
            Within(all, instance.BaseLoadKw[t], instance.Site!.ImportLimitKw, instance.Site.ExportLimitKw);
            Within(onFeeder, feeder.OtherLoadKw!.Value[t], feeder.ImportLimitKw, feeder.ExportLimitKw);
            Within(onPanel, 0, panel.ImportLimitKw, panel.ExportLimitKw);
        }
    }

    private static void Within(double kw, double otherKw, double? importKw, double? exportKw) =>
        Assert.InRange(kw, -Math.Max(0, exportKw!.Value + otherKw) - NoiseKw, Math.Max(0, importKw!.Value - otherKw) + NoiseKw);

    internal static Instance Draw(Random random)
    {
        double Between(double least, double most) => least + ((most - least) * random.NextDouble());
        double[] Series(double least, double most) => [.. Enumerable.Range(0, Periods).Select(_ => Between(least, most))];
        Vehicle Visit(int i)
        {
            double from = Between(-0.2, 1), until = Between(2, 3.2), leaves = Between(1, 1.4);
            Trip trip = new() { Departure = Lots.Start.AddHours(leaves), Arrival = Lots.Start.AddHours(Between(leaves, 2)), Kwh = 2 };
            return Lots.Car($"v{i}", from, until, requested: Between(0, 8)) with
            {
                Trips = random.Next(2) == 0 ? [trip] : null,
                CircuitId = random.GetItems<string?>([null, "feeder", "panel"], 1)[0],
            };
        }

        bool hasLeast = random.Next(2) == 0;
        Instance instance = Lots.Of(Series(-10, 25), [.. Enumerable.Range(0, random.Next(2, 7)).Select(Visit)]);
        return instance with
        {
            PeriodMinutes = PeriodSeconds / 60,
            Station = instance.Station with
            {
                MinChargeKw = hasLeast ? 1.38 : 0,
                MinDischargeKw = hasLeast ? 1 : 0,
                ImportLimitKw = Between(5, 20),
                ExportLimitKw = Between(0, 8),
            },
            Site = new GridConnection { ImportLimitKw = Between(18, 30), ExportLimitKw = Between(0, 8) },
            Circuits =
            [
                new() { Id = "feeder", ImportLimitKw = Between(4, 14), ExportLimitKw = Between(0, 5), OtherLoadKw = [.. Series(0, 5)] },
                new() { Id = "panel", ParentId = "feeder", ImportLimitKw = Between(2, 8), ExportLimitKw = Between(0, 4) },
            ],
        };
    }
}
