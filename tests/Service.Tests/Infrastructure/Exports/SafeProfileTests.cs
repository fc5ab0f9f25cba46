using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Service.Tests;

public class SafeProfileTests
{
    private const double WattsPerAmpere = 690, NoiseKw = 1e-6;

    private static readonly OcppRequest Safe = new("1.6") { IsSafe = true, InAmperes = true };

    private readonly Dictionary<string, Charger> _chargers = [];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 24)];

    /// <summary>Every EVSE draws all that it may, from before the plan until long after it, and only the first answer arrives.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_limit_is_passed_if_the_service_is_never_heard_from_again(int seed)
    {
        var lot = Lot.From(OcppLimitTests.Draw(new Random(seed)));
        SolveOptions options = new() { DegradationModel = DegradationModel.Rainflow, BudgetsPpm = [200] };
        Schedule schedule = ParetoSweep.Solve(lot, options, new SweepSettings { Threads = 1 }).Schedules[0];
        OcppRequest request = Safe with
        {
            Version = OcppRequest.Versions[seed % 3],
            Phases = 1,
            MaxPeriods = seed % 2 == 0 ? 4 : null,
            LevelZero = (LevelZero)(seed / 3 % 3),
        };

        Assert.Empty(Send(lot, schedule, request, out _));

        for (int second = -3600; second < 6 * 3600; second += 20)
        {
            int period = Math.Clamp(second / (60 * lot.Instance.PeriodMinutes), 0, lot.Horizon.Periods - 1);
            double KwOf(Vehicle vehicle) => _chargers[vehicle.Id].Kw(1, Lots.Start.AddSeconds(second), 230)!.Value;
            foreach ((int index, Limit limit) in lot.Limits.All.Index())
            {
                double kw = lot.Instance.Vehicles.Where(vehicle => lot.Limits.Above(vehicle.CircuitId).Contains(index)).Sum(KwOf);
                Assert.InRange(kw, -limit.RoomKw(period, -1) - NoiseKw, limit.RoomKw(period, 1) + NoiseKw);
            }
        }
    }

    [Fact]
    public void Strict_chargers_pass_the_limit_on_plain_profiles_and_keep_it_on_safe_ones()
    {
        Lot lot = Limited(12, new double[40], Car("a", 40), Car("b", 40));
        double[] kw = [.. Enumerable.Range(0, 40).Select(t => 5.0 + (t % 2))];
        double Drawn() => _chargers.Values.Sum(charger => charger.Kw(1, Lots.Start, WattsPerAmpere) ?? lot.Instance.Station.MaxChargeKw);

        Assert.Equal(["too many periods", "too many periods"], Send(lot, Lots.Plan(kw, kw), new OcppRequest("1.6"), out _));
        Assert.Equal(20, Drawn());
        Assert.Empty(Send(lot, Lots.Plan(kw, kw), Safe, out OcppProfiles safe));
        Assert.Equal(2 * 7 * 0.69, Drawn(), NoiseKw);
        Assert.Contains(safe.Warnings, warning => warning.Code == "profileCut");
    }

    [Theory]
    [InlineData("1.6", new[] { 1.0, 1, 1, 1 }, 4, "belowLeastCurrent")]
    [InlineData("2.0.1", new[] { 5.2, 5.2, 5.2, 5.2 }, 20.8, null)]
    [InlineData("2.1", new[] { 6.9, -4.83, 4.83, 0 }, 6.9, null)]
    [InlineData("1.6", new[] { 6.9, -4.83, 4.83, 0 }, 6.9, "dischargeDropped")]
    public void Whole_amperes_keep_the_energy(string version, double[] kw, double kwh, string? warning)
    {
        Lot lot = Limited(99, new double[4], Car("a", 4));

        Assert.Empty(Send(lot, Lots.Plan(kw), Safe with { Version = version }, out OcppProfiles calls));

        Assert.Equal(kwh, KwhOf("a", 4), 0.11);
        Assert.Equal(warning, calls.Warnings.SingleOrDefault()?.Code);
        Assert.Equal(version == "2.1", _chargers["a"].Kw(1, Lots.Start.AddHours(1), WattsPerAmpere) < 0);
    }

    [Fact]
    public void Cars_that_share_room_for_one_least_current_take_turns_and_one_has_no_fallback()
    {
        double[] kw = [2.07, 2.07, 2.07, 2.07];

        Send(Limited(4.15, new double[4], Car("a", 4), Car("b", 4)), Lots.Plan(kw, kw), Safe, out OcppProfiles calls);

        Assert.Equal([8.28, 8.28], _chargers.Keys.Select(id => Math.Round(KwhOf(id, 4), 2)));
        Assert.Equal([4.14, 0], _chargers.Values.Select(each => each.Kw(1, Lots.Start.AddDays(400), WattsPerAmpere)));
        Assert.Contains(calls.Warnings, warning => warning.Code == "noFallbackCurrent");
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    [InlineData("2.1")]
    public void Any_number_of_stays_and_days_fit_one_charger_in_parts(string version)
    {
        const int Stays = 30;
        foreach (int day in Enumerable.Range(0, 2))
        {
            Vehicle Stay(int i) => Car($"day {day} car {i}", i + 1) with { ChargerId = "c", Arrival = Lots.Start.AddHours(i) };
            Lot lot = Limited(99, new double[Stays], [.. Enumerable.Range(0, Stays).Select(Stay)]);
            double KwAt(int hour) => 0.69 * (6 + ((hour + day) % 5));
            IEnumerable<int> hours = Enumerable.Range(0, Stays);
            Schedule schedule = Lots.Plan([.. hours.Select(i => hours.Select(t => t == i ? KwAt(t) : 0).ToArray())]);
            DateTimeOffset? resendBy = Lots.Start;
            foreach (int hour in hours)
            {
                if (resendBy <= Lots.Start.AddHours(hour))
                {
                    Assert.Empty(Send(lot, schedule, Safe with { Version = version, From = resendBy }, out OcppProfiles calls));
                    resendBy = calls.ResendBy;
                }

                Assert.Equal(KwAt(hour), _chargers["c"].Kw(1, Lots.Start.AddHours(hour + 0.5), WattsPerAmpere)!.Value, NoiseKw);
            }

            Assert.Null(resendBy);
        }
    }

    [Fact]
    public void A_replan_clears_the_transaction_of_a_vehicle_that_has_gone_and_holds_its_EVSE_at_0()
    {
        Lot before = Limited(99, new double[4], Car("a", 4) with { TransactionId = "7" }, Car("b", 4));
        Lot after = Limited(99, new double[4], Car("b", 4));
        (double[] kw, DateTimeOffset now) = ([6.9, 6.9, 6.9, 6.9], Lots.Start.AddHours(1));
        Schedule first = Lots.Plan(kw, kw), second = Lots.Plan(kw) with { Handover = Handover.Of(before, first).Next(after, now) };

        Assert.Empty(Send(before, first, Safe, out _).Concat(Send(after, second, Safe, out OcppProfiles calls)));

        Assert.Equal(("a", "a"), (Assert.Single(calls.Clear).VehicleId, calls.Clear[0].ChargerId));
        Assert.Equal([0, 6.9], _chargers.Values.Select(charger => charger.Kw(1, now, WattsPerAmpere)));
    }

    [Fact]
    public void An_option_that_would_be_ignored_or_unsafe_is_refused()
    {
        static string FaultOf(OcppRequest request) =>
            Assert.Single(Assert.Throws<InvalidInputException>(() => request.Check([])).Faults).Path;

        Assert.Equal("maxPeriods", FaultOf(Safe with { MaxPeriods = 25 }));
        Assert.Equal("minAmps", FaultOf(Safe with { MinAmps = -1 }));
        Assert.Equal("levelZero", FaultOf(new OcppRequest("1.6") { LevelZero = LevelZero.Only }));
        Assert.Equal("numberPhases", FaultOf(new OcppRequest("1.6") { NumberPhases = false }));
    }

    private static Vehicle Car(string id, double until) =>
        Lots.Car(id, until: until) with { ChargerId = id, EvseId = 1, Volts = 230, Phases = 3 };

    private static Lot Limited(double limitKw, double[] load, params Vehicle[] vehicles)
    {
        Instance instance = Lots.Of(load, vehicles);
        return Lot.From(instance with { Station = instance.Station with { ImportLimitKw = limitKw } });
    }

    private double KwhOf(string charger, int hours) =>
        Enumerable.Range(0, 60 * hours).Sum(minute => _chargers[charger].Kw(1, Lots.Start.AddMinutes(minute), WattsPerAmpere)!.Value) / 60;

    /// <summary>Returns the refusals.</summary>
    private string[] Send(Lot lot, Schedule schedule, OcppRequest request, out OcppProfiles calls)
    {
        Charger To(OcppProfile call) =>
            _chargers[call.ChargerId!] = _chargers.GetValueOrDefault(call.ChargerId!) ?? new(request.Version, Stack.Strictest);

        calls = OcppExport.Of(new ScheduleResult(lot, schedule, DegradationModel.Rainflow, null), request);
        calls.Clear.ToList().ForEach(call => To(call).Clear(call.Request));
        return [.. calls.Profiles.Select(call => To(call).Set(call.Request)).OfType<string>()];
    }
}
