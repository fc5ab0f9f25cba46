using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace V2GService.Infrastructure.Jobs;

/// <summary>An Idempotency-Key and the request that it was sent with.</summary>
internal sealed record Idempotency(string Key, string RequestHash)
{
    private static readonly string[] LaterVehicleFields =
    [
        nameof(Vehicle.MinChargeKw), nameof(Vehicle.MinDischargeKw), nameof(Vehicle.ChargeEfficiency), nameof(Vehicle.DischargeEfficiency),
        nameof(Vehicle.Taper), nameof(Vehicle.Trips), nameof(Vehicle.CircuitId), nameof(Vehicle.ChargerId),
        nameof(Vehicle.TransactionId), nameof(Vehicle.Volts), nameof(Vehicle.Phases), nameof(Vehicle.Carried), nameof(Vehicle.Priority),
        nameof(Vehicle.Backup), nameof(Vehicle.ReadyKwh), nameof(Vehicle.ReadyBy), nameof(Vehicle.DepartureKwh),
        nameof(Vehicle.WorthPerKwh), nameof(Vehicle.Lines), nameof(Vehicle.Count),
    ];

    /// <summary>Hashes are stored, so a field that its type's first release lacks counts only where it differs from its default.</summary>
    private static readonly Dictionary<Type, string[]> LaterFields = new()
    {
        [typeof(SolveOptions)] = [nameof(SolveOptions.Objective), nameof(SolveOptions.DischargePrice)],
        [typeof(Instance)] = [nameof(Instance.Site), nameof(Instance.Circuits), nameof(Instance.Tariff), nameof(Instance.TargetKw)],
        [typeof(Station)] =
        [
            nameof(Station.MinChargeKw), nameof(Station.MinDischargeKw), nameof(Station.Taper), nameof(Station.MaxAmps),
            nameof(Station.Volts),
        ],
        [typeof(StationChange)] = [nameof(Station.MaxAmps), nameof(Station.Volts)],
        [typeof(GridConnection)] = [nameof(GridConnection.MaxAmps), nameof(GridConnection.CurtailsSolar)],
        [typeof(Circuit)] = [nameof(Circuit.MaxAmps)],
        [typeof(Policy)] = [nameof(Policy.ChargeEarly)],
        [typeof(PolicyChange)] = [nameof(Policy.ChargeEarly)],
        [typeof(Tariff)] = [nameof(Tariff.Rates)],
        [typeof(TariffChange)] = [nameof(Tariff.Rates)],
        [typeof(DemandCharge)] =
        [
            nameof(DemandCharge.Months), nameof(DemandCharge.Weekdays), nameof(DemandCharge.From), nameof(DemandCharge.To),
            nameof(DemandCharge.Monthly), nameof(DemandCharge.ReachedAt), nameof(DemandCharge.OnTheClock),
        ],
        [typeof(Vehicle)] = LaterVehicleFields,
        [typeof(VehicleChange)] = LaterVehicleFields,
        [typeof(ReplanRequest)] =
        [
            nameof(Update.RemoveVehicles), nameof(Update.Station), nameof(Update.Site), nameof(Update.Circuits), nameof(Update.Tariff),
            nameof(Update.Policy), nameof(Update.TargetKw), nameof(Update.PricePerKwh), nameof(Update.Co2GramsPerKwh),
            nameof(Update.DropBefore),
        ],
    };

    private static readonly JsonSerializerOptions Hashed = new(Json.Options)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LeaveOutLaterDefaults, PutNowFirst } },
    };

    /// <summary>Stands for the API key that sent it; null if the service has none.</summary>
    public string? Owner { get; init; }

    /// <summary>No key holds a control character, so none can pass for another owner's.</summary>
    public string StoredKey => Owner is null ? Key : $"{Owner}\t{Key}";

    /// <summary>The hash is of the request as understood, so spacing and the order of fields do not matter.</summary>
    public static Idempotency? For<T>(string? key, T request) =>
        key is null ? null : new(key, Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(request, Hashed))));

    /// <summary>The order of fields is part of a hash, and a serializer would put an inherited one after a request's own.</summary>
    private static void PutNowFirst(JsonTypeInfo type)
    {
        if (type.Type == typeof(ReplanRequest))
        {
            type.Properties.Single(field => field.Name.Equals(nameof(Update.Now), StringComparison.OrdinalIgnoreCase)).Order = -1;
        }
    }

    private static void LeaveOutLaterDefaults(JsonTypeInfo type)
    {
        string[] later = LaterFields.GetValueOrDefault(type.Type, []);
        foreach (JsonPropertyInfo field in type.Properties.Where(field => later.Contains(field.Name, StringComparer.OrdinalIgnoreCase)))
        {
            object? unset = field.Get!(Activator.CreateInstance(type.Type)!);
            field.ShouldSerialize = (_, value) => !Equals(value, unset);
        }
    }
}
