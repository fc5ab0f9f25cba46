using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>Re-plans through the library that leave the past behind.</summary>
public class RollingTests
{
    private static readonly SweepSettings OneThread = new() { Threads = 1 };

    public static TheoryData<int> Seeds => Audit.Seeds(12);

    /// <summary>With the same past, dropping it must change neither what is promised nor the wear that the rest is charged with.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void What_is_dropped_and_what_is_left_add_up(int seed)
    {
        var lot = Lot.From(Sites.Draw(seed + 3000, Features.All, mostVehicles: 4, mostPeriods: 9));
        SolveOptions options = Audit.Rainflow with { Objective = Sites.ObjectiveFor(seed), BudgetsPpm = [300] };
        Schedule planned = ParetoSweep.Solve(lot, options, OneThread).Schedules[0];
        int dropped = 1 + (seed % (lot.Horizon.Periods - 1));
        Update update = new() { Now = lot.Horizon.StartOf(dropped), DropBefore = lot.Horizon.StartOf(dropped) };

        Replan rolled = new(lot, planned, null, update, new Faults());
        (Lot rest, Solution solution) = ParetoSweep.Replan(lot, planned, update, options, OneThread);

        Audit.Check(rest, solution);
        int offset = lot.Horizon.Periods - rest.Horizon.Periods;
        double restPpm = 0;
        foreach (Stay stay in rest.Stays)
        {
            int place = lot.Instance.Vehicles.Select(vehicle => vehicle.Id).ToList().IndexOf(stay.Vehicle.Id);
            PowerProfile whole = planned.Vehicles[place];
            PowerProfile left = new(0, [.. Enumerable.Range(offset, rest.Horizon.Periods).Select(t => whole[t])]);
            Shortfall[] shortfalls = [.. planned.Shortfalls.Where(each => each.VehicleId == stay.Vehicle.Id)];
            Battery before = new(lot.Stays[place], whole, shortfalls), after = new(stay, left, shortfalls);
            Assert.Equal(lot.Stays[place].PromisedKwh, stay.PromisedKwh, 1e-6);
            Assert.Equal(before.EnergyAt(lot.Horizon.Periods), after.EnergyAt(rest.Horizon.Periods), 1e-6);
            restPpm += after.DegradationPpm(DegradationModel.Rainflow);
        }

        Assert.Equal(ScheduleMetrics.Of(lot, planned, DegradationModel.Rainflow).RainflowPpm, rolled.DroppedPpm + restPpm, 1e-6);
    }

    [Fact]
    public void A_site_rolls_on_at_a_constant_size_and_remembers_its_peak()
    {
        const int Ahead = 6;
        static double LoadKw(int hour) => hour == 2 ? 50 : 10 + (hour % 3 * 4);
        static VehicleChange Visitor(int hour) => new()
        {
            Id = $"v{hour}",
            Arrival = Start.AddHours(hour + 0.3),
            Departure = Start.AddHours(hour + 3.6),
            CapacityKwh = 40,
            ArrivalKwh = 20,
            RequestedKwh = 6,
        };
        Tariff tariff = new() { ImportPricePerKwh = [.. new double[Ahead]], DemandCharges = [new DemandCharge { PricePerKw = 10 }] };
        var lot = Lot.From(Of([.. Enumerable.Range(0, Ahead).Select(LoadKw)], Car("battery", until: 1000)) with { Tariff = tariff });
        SolveOptions options = Audit.Rainflow with { BudgetsPpm = [20] };
        Solution solution = ParetoSweep.Solve(lot, options, OneThread);
        List<(int Periods, int Vehicles, int Cleared)> sizes = [];
        double peakKw = 0;

        for (int hour = 1; hour <= 24; hour++)
        {
            peakKw = Math.Max(peakKw, ScheduleMetrics.NetLoadKw(lot, solution.Schedules[0])[0]);
            Update update = new()
            {
                Now = Start.AddHours(hour),
                DropBefore = Start.AddHours(hour),
                BaseLoadKw = [.. Enumerable.Range(hour - 1, Ahead + 1).Select(LoadKw)],
                Tariff = new TariffChange { ImportPricePerKwh = [.. new double[Ahead + 1]] },
                Vehicles = [Visitor(hour)],
            };
            (lot, solution) = ParetoSweep.Replan(lot, solution.Schedules[0], update, options, OneThread);
            Audit.Check(lot, solution);
            Assert.Empty(solution.Front.Shortfalls);
            sizes.Add((lot.Horizon.Periods, lot.Stays.Length, solution.Schedules[0].Handover!.Cleared.Length));
        }

        Assert.Equal((Ahead, 5, 1), Assert.Single(sizes[6..].Distinct()));
        Assert.Equal(peakKw, lot.Instance.Tariff!.DemandCharges!.Value[0].ReachedKw, 1e-9);
        Assert.Equal(Start.AddHours(24), lot.Instance.Start);
    }

    [Fact]
    public void The_library_re_plans_with_rainflow_only()
    {
        var lot = Lot.From(Of([1, 2], Car()));

        InvalidInputException refusal = Assert.Throws<InvalidInputException>(
            () => ParetoSweep.Replan(lot, Plan([0, 0]), new Update { Now = Start }, new SolveOptions()));

        Assert.Equal("degradationModel", Assert.Single(refusal.Faults).Path);
    }
}
