using System.Collections;
using System.Reflection;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Storage;
using static V2GService.Testing.Lots;

namespace V2GService.Service.Tests;

/// <summary>No field of an instance is lost on its way. A new field fails these until the instance below has it.</summary>
public class EveryFieldTests
{
    private static readonly TimedLimit Event =
        new() { Start = Start.AddHours(2), End = Start.AddHours(3), ImportLimitKw = 9, ExportLimitKw = 8 };

    private static readonly Taper Falling = new() { FromShare = 0.7, FullKw = 5 };
    private static readonly StressCurve Curve = new() { Coefficient = 4e-4, Exponent = 1.9 };

    private static readonly Vehicle Bus = Car("bus", from: -1, held: 12, requested: 3) with
    {
        MinKwh = 2,
        MaxKwh = 39,
        MaxChargeKw = 9,
        MaxDischargeKw = 8,
        MinChargeKw = 1.5,
        MinDischargeKw = 1.4,
        ChargeEfficiency = 0.91,
        DischargeEfficiency = 0.92,
        Taper = Falling,
        Trips = [new Trip { Departure = Start.AddHours(2), Arrival = Start.AddHours(3), Kwh = 1 }],
        CircuitId = "east",
        Stress = Curve,
        MaxDegradationPpm = 70,
        Priority = 2,
        Backup = true,
        ReadyKwh = 11,
        ReadyBy = Start.AddHours(2),
        DepartureKwh = 14,
        WorthPerKwh = 0.1,
        Lines = [1, 3],
        EvseId = 4,
        ChargerId = "wall",
        TransactionId = "17",
        Volts = 235,
        Phases = 2,
        Count = 1,
        Carried = new CarriedOver { Since = Start.AddHours(-1), GainedKwh = 1, OpenTurnsKwh = [2], DegradationPpm = 0.5 },
    };

    private static readonly Instance Full = Lot.From(Of([1, 2, 3, 4], Bus) with
    {
        Name = "Everything",
        TimeZone = "UTC",
        SolarKw = [1, 1, 1, 1],
        Station = new Station
        {
            MaxChargeKw = 11,
            MaxDischargeKw = 10,
            MinChargeKw = 1,
            MinDischargeKw = 2,
            Taper = Falling,
            ChargeEfficiency = 0.93,
            DischargeEfficiency = 0.94,
            ImportLimitKw = 30,
            ExportLimitKw = 20,
            MaxAmps = 63,
            Volts = 240,
            TimedLimits = [Event],
        },
        Site = new GridConnection { ImportLimitKw = 40, ExportLimitKw = 10, MaxAmps = 80, CurtailsSolar = true, TimedLimits = [Event] },
        Circuits =
        [
            new Circuit { Id = "east", ParentId = "main", ImportLimitKw = 22, ExportLimitKw = 11, MaxAmps = 32, TimedLimits = [Event] },
            new Circuit { Id = "main", OtherLoadKw = [1, 1, 1, 1] },
        ],
        Policy = new Policy
        {
            MinDeliveredFraction = 0.8,
            MaxDeliveredFraction = 2,
            ChargeEarly = true,
            MinDischargeWindowKwh = 2,
            MinResumeKw = 3,
        },
        Stress = Curve,
        ExpectedVehicles = [Car("expected", from: 2)],
        Tariff = new Tariff
        {
            Currency = "EUR",
            Rates = [new() { Months = [6], Weekdays = [1], From = "08:00", To = "12:00", ImportPricePerKwh = 3, ExportPricePerKwh = 1 }],
            BillingDays = 30,
            DemandCharges =
            [
                new() { Name = "Day", PricePerKw = 5, During = [new TimeRange { Start = Start, End = Start.AddHours(3) }], ReachedKw = 20 },
                new() { PricePerKw = 4, Months = [6], Weekdays = [1], From = "09:00", To = "11:00", Monthly = true },
                new() { PricePerKw = 3, ReachedKw = 9, ReachedAt = Start.AddHours(1), WindowMinutes = 60, OnTheClock = true },
            ],
        },
        TargetKw = [2, 2, 2, 2],
        PricePerKwh = [3, 3, 3, 3],
        Co2GramsPerKwh = [4, 4, 4, 4],
        BatteryCostPerKwh = 150,
    }).Instance;

    [Fact]
    public void The_instance_of_these_tests_has_every_field() => Assert.Empty(UnsetFields(Full));

    [Fact]
    public void The_store_loses_none() =>
        Assert.Equal(Json.Write(Full), Json.Write(Packing.Unpack<Instance>(InstanceStore.NewRow(Lot.From(Full), [], false).Body)));

    [Fact]
    public void A_re_plan_with_empty_changes_loses_none()
    {
        Update update = new()
        {
            Now = Start,
            Vehicles = [new VehicleChange { Id = Bus.Id }],
            Station = new StationChange(),
            Site = new GridConnection(),
            Circuits = [new Circuit { Id = "east" }, new Circuit { Id = "main" }],
            Tariff = new TariffChange(),
            Policy = new PolicyChange(),
        };

        Assert.Equal(Json.Write(Full), Json.Write(Replanned(Full, update)));
    }

    [Fact]
    public void A_re_plan_that_drops_the_past_loses_none() =>
        Assert.Empty(UnsetFields(Replanned(Full, new Update { Now = Start.AddHours(1), DropBefore = Start.AddHours(1) })));

    [Fact]
    public void A_re_plan_can_set_every_field_that_it_changes()
    {
        static T As<T>(object? whole) => Json.Read<T>(Json.Write(whole));

        Instance bare = Full with
        {
            Station = new Station { MaxChargeKw = 1 },
            Policy = new Policy(),
            Site = null,
            Circuits = null,
            Tariff = null,
            Vehicles = [],
        };
        Update update = new()
        {
            Now = Start,
            Vehicles = [As<VehicleChange>(Bus)],
            Station = As<StationChange>(Full.Station),
            Site = Full.Site,
            Circuits = Full.Circuits,
            Tariff = As<TariffChange>(Full.Tariff),
            Policy = As<PolicyChange>(Full.Policy),
        };

        Assert.Empty(UnsetFields(Replanned(bare, update)));
    }

    private static Instance Replanned(Instance instance, Update update) => new Replan(
        Lot.From(instance), new Schedule([.. instance.Vehicles.Select(_ => PowerProfile.Idle)]), null, update, new Faults()).Lot.Instance;

    /// <summary>The fields that have their default wherever their type stands in an instance.</summary>
    private static IEnumerable<string> UnsetFields(Instance instance) => PartsOf(instance)
        .GroupBy(part => part.GetType())
        .SelectMany(parts => FieldsOf(parts.Key)
            .Where(field => parts.All(part => Equals(field.GetValue(part), field.GetValue(Activator.CreateInstance(parts.Key)))))
            .Select(field => $"{parts.Key.Name}.{field.Name}"));

    private static IEnumerable<PropertyInfo> FieldsOf(Type type) => type.GetProperties().Where(field => field.CanWrite);

    private static IEnumerable<object> PartsOf(object? value) => value switch
    {
        IEnumerable list and not string => list.Cast<object>().SelectMany(PartsOf),
        not null when value.GetType().Assembly == typeof(Instance).Assembly =>
            FieldsOf(value.GetType()).SelectMany(field => PartsOf(field.GetValue(value))).Prepend(value),
        _ => [],
    };
}
