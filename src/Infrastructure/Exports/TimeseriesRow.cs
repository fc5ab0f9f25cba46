using System.Text.Json.Serialization;

namespace V2GService.Infrastructure.Exports;

/// <summary>One period of a schedule, for dashboards. Each circuit adds a field circuitKw_ID with its mean load in kW.</summary>
/// <param name="Time">When the period begins, on the instance's clock.</param>
/// <param name="BaseLoadKw">Demand without the vehicles, in kW.</param>
/// <param name="SolarKw">Solar generation before any is curtailed, in kW.</param>
/// <param name="VehiclesKw">All vehicles together, in kW, positive when charging.</param>
/// <param name="NetLoadKw">Base load less solar plus vehicles and any curtailed solar, in kW.</param>
internal sealed record TimeseriesRow(DateTimeOffset Time, double BaseLoadKw, double SolarKw, double VehiclesKw, double NetLoadKw)
{
    /// <summary>Keeps a circuit's id from clashing with another field, and from being read as a formula in a heading.</summary>
    private const string CircuitPrefix = "circuitKw_";

    /// <summary>The price of energy drawn, per kWh. Only with a tariff or pricePerKwh.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? ImportPricePerKwh { get; init; }

    /// <summary>What energy fed back earns, per kWh. Only with a tariff or pricePerKwh.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? ExportPricePerKwh { get; init; }

    /// <summary>The net load to follow, in kW. Only if the instance has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? TargetKw { get; init; }

    /// <summary>The solar that is curtailed, in kW. Only where the site can curtail.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? CurtailedKw { get; init; }

    [JsonExtensionData]
    public IDictionary<string, object> CircuitsKw { get; init; } = new OrderedDictionary<string, object>();

    /// <summary>Rows are made one by one as they are written.</summary>
    public static IEnumerable<TimeseriesRow> Of(Lot lot, Schedule schedule)
    {
        Instance instance = lot.Instance;
        Tariff? tariff = instance.TariffInForce;
        LimitUse[] circuits = instance.Circuits is { Length: > 0 and var count } ? [.. LimitUse.Of(lot, schedule).TakeLast(count)] : [];
        string[] names = Array.ConvertAll(circuits, circuit => CircuitPrefix + circuit.Id);
        double[] netLoadKw = ScheduleMetrics.NetLoadKw(lot, schedule);
        return schedule.FleetKw(lot).Select((kw, t) =>
            new TimeseriesRow(lot.Horizon.StartOf(t), instance.BaseLoadKw[t], instance.SolarKw?[t] ?? 0, kw, netLoadKw[t])
            {
                ImportPricePerKwh = tariff?.ImportPricePerKwh[t],
                ExportPricePerKwh = tariff is null ? null : tariff.ExportPricePerKwh?[t] ?? 0,
                TargetKw = instance.TargetKw?[t],
                CurtailedKw = lot.CurtailsSolar ? schedule.CurtailedAt(t) : null,
                CircuitsKw = new OrderedDictionary<string, object>(
                    names.Zip(circuits, (name, circuit) => KeyValuePair.Create(name, (object)circuit.LoadKw[t]))),
            });
    }

    /// <summary>The fields that it has, by name, as in JSON.</summary>
    public IEnumerable<KeyValuePair<string, object>> Fields() => Json.Options.GetTypeInfo(typeof(TimeseriesRow)).Properties
        .Where(field => !field.IsExtensionData && field.Get!(this) is not null)
        .Select(field => KeyValuePair.Create(field.Name, field.Get!(this)!))
        .Concat(CircuitsKw);
}
