using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;
using static V2GService.Service.Tests.RandomDay;

namespace V2GService.Service.Tests;

/// <summary>Plans and re-plans random days, and plays the exported profiles on chargers, minute by minute.</summary>
public class RandomDayTests
{
    private const double NoiseKw = 1e-6;

    private static readonly SweepSettings OneThread = new() { Threads = 1 };

    private readonly Dictionary<string, Charger> _chargers = [];
    private readonly Dictionary<string, double[]> _flowedKw = [];
    private Random _random = null!;
    private RandomDay _day = null!;
    private OcppRequest _request = null!;
    private Stack _stack = Stack.ByTheBook;
    private Lot _lot = null!;
    private Schedule _schedule = null!;
    private DateTimeOffset? _resendBy;
    private int _plans;

    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("V2G_SEEDS"), out int seeds) ? seeds : 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Chargers_deliver_what_the_last_plan_reports(int seed)
    {
        _random = new Random(seed);
        _request = new OcppRequest(seed % 4 < 2 ? "2.1" : seed % 4 == 2 ? "2.0.1" : "1.6") { MaxPeriods = seed % 5 == 0 ? 3 : null };
        _request = seed % 3 == 0 ? _request with { InAmperes = true, Volts = Volts, Phases = 3 } : _request;
        PlayDay();
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_strictest_chargers_take_safe_profiles_through_all_replans(int seed)
    {
        _random = new Random(seed);
        _request = new OcppRequest(OcppRequest.Versions[seed % 3])
        {
            IsSafe = true,
            InAmperes = true,
            MaxPeriods = seed % 5 == 0 ? 4 : null,
            LevelZero = (LevelZero)(seed / 3 % 3),
        };
        _stack = _request.LevelZero == LevelZero.Only ? Stack.Strictest with { HighestLevel = 0 } : Stack.Strictest;
        PlayDay();
    }

    private static double GainKwh(IEnumerable<double> kwEachMinute) =>
        kwEachMinute.Sum(kw => kw > 0 ? kw * Efficiency : kw / Efficiency) / 60;

    private void PlayDay()
    {
        _day = new RandomDay(_random, _request.CanDischarge);
        SolveOptions options = new()
        {
            DegradationModel = DegradationModel.Rainflow,
            Objective = _random.GetItems([Objective.Ramp, Objective.Cost, Objective.Peak], 1)[0],
            BudgetsPpm = [100],
        };
        var lot = Lot.From(_day.Instance);
        Follow(lot, ParetoSweep.Solve(lot, options, OneThread));

        Instance limits = _day.Instance;
        for (int minute = 0; minute < Minutes; minute++)
        {
            if (UpdateAt(minute) is { } update)
            {
                (lot, Solution solution) = ParetoSweep.Replan(_lot, _schedule, update, options, OneThread);
                Follow(lot, solution);
            }

            if (_resendBy <= At(minute))
            {
                Send(_request with { From = At(minute) });
            }

            limits = minute % PeriodMinutes == 0 ? _lot.Instance : limits;
            Play(minute, limits);
        }

        Assert.Equal(
            _day.Fates.Where(fate => fate.Real?.Departure > _lot.Instance.Start).Select(fate => fate.Either.Id).Order(),
            _lot.Instance.Vehicles.Where(vehicle => vehicle.Departure > _lot.Instance.Start).Select(vehicle => vehicle.Id).Order());
        Assert.All(_lot.Stays.Zip(_schedule.Vehicles), each => CompareWithWhatFlowed(each.First.Vehicle, each.Second));
    }

    private Update? UpdateAt(int minute)
    {
        Fate[] told = [.. _day.Fates.Where(fate => fate.ToldMinute == minute && fate.Planned != fate.Real)];
        bool Rarely() => _random.Next(Minutes) == 0;
        Update update = new()
        {
            Now = At(minute),
            Station = Rarely() ? new StationChange { ImportLimitKw = _day.Between(2, 15) } : null,
            Site = Rarely() ? new GridConnection { ImportLimitKw = _day.Between(20, 30) } : null,
            Circuits = Rarely() ? [new Circuit { Id = "panel", ImportLimitKw = _day.Between(1, 9) }] : null,
            DropBefore = Rarely() ? At(_random.Next(Math.Min(minute, FirstUntoldMinute(minute)) + 1)) : null,
        };
        VehicleChange[] read = [.. _day.Fates
            .Where(fate => fate.ToldMinute != minute && fate.Real?.Arrival <= update.Now && update.Now < fate.Real.Departure && Rarely())
            .Where(fate => _lot.Instance.Vehicles.Any(known => known.Id == fate.Either.Id && known.Arrival <= update.Now))
            .Select(fate => new VehicleChange { Id = fate.Either.Id, MeasuredKwh = Reading(fate.Either) })];
        return told.Length + read.Length == 0 && update == new Update { Now = update.Now } ? null : update with
        {
            Vehicles = [.. told.Where(fate => fate.Real is not null).Select(fate => Truth(fate.Real!)), .. read],
            RemoveVehicles = [.. told.Where(fate => fate.Real is null).Select(fate => fate.Either.Id)],
        };
    }

    /// <summary>What is dropped can no longer be put right, so an operator drops only what is settled.</summary>
    private int FirstUntoldMinute(int minute) => _day.Fates
        .Where(fate => fate.ToldMinute > minute && fate.Planned is not null && fate.Planned != fate.Real)
        .Select(fate => fate.Planned!.Arrival == fate.Real?.Arrival ? fate.Real.Departure.AddMinutes(-1) : fate.Planned.Arrival)
        .Select(MinuteOf)
        .Append(Minutes)
        .Min();

    /// <summary>A meter that is a little off, or one that reads more than full.</summary>
    private double Reading(Vehicle vehicle) => _random.Next(4) == 0
        ? 1.01 * vehicle.CapacityKwh
        : Math.Clamp(vehicle.ArrivalKwh + GainKwh(FlowedKw(vehicle)) + _day.Between(-3, 3), -1, vehicle.CapacityKwh + 1);

    private VehicleChange Truth(Vehicle real) => new()
    {
        Id = real.Id,
        Arrival = real.Arrival,
        Departure = real.Departure,
        CapacityKwh = real.CapacityKwh,
        ArrivalKwh = real.ArrivalKwh,
        RequestedKwh = real.RequestedKwh,
        ChargerId = real.ChargerId,
        EvseId = real.EvseId,
        CircuitId = real.CircuitId,
        Phases = real.Phases,
        TransactionId = _random.Next(3) == 0 ? $"{_random.Next(1, 1000)}" : null,
    };

    /// <summary>Takes a plan as the service would: through storage.</summary>
    private void Follow(Lot lot, Solution solution)
    {
        Assert.DoesNotContain(solution.Front.Warnings, warning => warning.Code == "boundDropped");
        _lot = Lot.From(Packing.Unpack<Instance>(Packing.Pack(lot.Instance)));
        _schedule = Packing.UnpackSchedule(Packing.PackSchedule(solution.Schedules[0]));
        _plans++;
        Send(_request);
    }

    private void Send(OcppRequest request)
    {
        Charger To(OcppProfile call) =>
            _chargers[call.ChargerId!] = _chargers.GetValueOrDefault(call.ChargerId!) ?? new(request.Version, _stack);

        OcppProfiles calls = OcppExport.Of(new ScheduleResult(_lot, _schedule, DegradationModel.Rainflow, null), request);
        calls.Clear.ToList().ForEach(call => To(call).Clear(call.Request));
        calls.Profiles.ToList().ForEach(call => Assert.Null(To(call).Set(call.Request)));
        _resendBy = calls.ResendBy;
    }

    private void Play(int minute, Instance limits)
    {
        (double all, double onPanel) = (0, 0);
        foreach (Vehicle car in _day.Fates.Select(fate => fate.Real).OfType<Vehicle>())
        {
            if (car.Arrival <= At(minute) && At(minute) < car.Departure)
            {
                double? given =
                    _chargers.GetValueOrDefault(car.ChargerId!)?.Kw(car.EvseId!.Value, At(minute), Volts * (car.Phases ?? 3));
                Assert.True(given.HasValue, $"{car.Id} has no profile in minute {minute}.");
                Assert.True(given == 0 || Math.Abs(given.Value) >= limits.Station.MinChargeKw - NoiseKw, $"{car.Id} gets {given} kW.");
                all += FlowedKw(car)[minute] = given.Value;
                onPanel += car.CircuitId is null ? 0 : given.Value;
            }
        }

        void AtMost(double kw, double? limitKw, string name) =>
            Assert.True(kw <= Math.Max(0, limitKw!.Value) + NoiseKw, $"In minute {minute}, {kw} kW pass the {limitKw} of the {name}.");

        AtMost(all, limits.Station.ImportLimitKw, "station");
        AtMost(-all, limits.Station.ExportLimitKw, "station's export");
        AtMost(all, limits.Site!.ImportLimitKw - _day.Instance.BaseLoadKw[minute / PeriodMinutes], "site");
        AtMost(onPanel, limits.Circuits!.Value[0].ImportLimitKw, "panel");
    }

    private double[] FlowedKw(Vehicle car) => _flowedKw[car.Id] = _flowedKw.GetValueOrDefault(car.Id) ?? new double[Minutes];

    private void CompareWithWhatFlowed(Vehicle car, PowerProfile reported)
    {
        double[] flowed = FlowedKw(car)[MinuteOf(_lot.Instance.Start)..];
        double hours = PeriodMinutes / 60.0, stepKwh = _request.StepWatts(car) / 1000 * hours;

        // A re-plan takes the plan as delivered, and whole amperes may then be off by half the least current for a period.
        stepKwh = _request.IsSafe ? 0.5 * _request.LeastAmps * _request.WattsPerAmpere(car) / 1000 * hours : stepKwh;
        double roundingKwh = (_request.InAmperes ? 0.01 * flowed.Sum(Math.Abs) / 60 : 0.002) + (stepKwh * _plans);
        Assert.Equal(reported.Kw.Sum() * hours, flowed.Sum() / 60, roundingKwh);

        double gained = (car.Carried?.GainedKwh ?? 0) + GainKwh(flowed) + reported.Corrections.Sum(correction => correction.Kwh);
        double named = _schedule.Shortfalls.Where(shortfall => shortfall.VehicleId == car.Id).Sum(shortfall => shortfall.MissingKwh);
        double promised = Math.Min(car.RequestedKwh, car.CapacityKwh - car.ArrivalKwh);
        Assert.True(gained + named >= promised - roundingKwh, $"{car.Id} gained {gained} of {promised} kWh, and {named} is named.");
    }
}
