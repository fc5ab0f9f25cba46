namespace V2GService.Domain;

/// <summary>Why energy is missing: stayTooShort, batteryFull, stationLimit or tripTooLong.</summary>
public enum ShortfallCause
{
    /// <summary>Full power for the whole stay is not enough.</summary>
    StayTooShort,

    /// <summary>The battery has too little room.</summary>
    BatteryFull,

    /// <summary>An import limit leaves too little: the station's, the site's or a circuit's.</summary>
    StationLimit,

    /// <summary>A trip needs more than the battery can hold, or can be given before it.</summary>
    TripTooLong,
}

/// <summary>A promise that cannot be kept in full, or a trip that cannot be charged for.</summary>
/// <param name="VehicleId">The vehicle's id.</param>
/// <param name="MissingKwh">By how much the promise or the trip is reduced, in kWh for each vehicle.</param>
/// <param name="Cause">What binds.</param>
public sealed record Shortfall(string VehicleId, double MissingKwh, ShortfallCause Cause)
{
    /// <summary>The index of the trip that goes short. Null for the promise.</summary>
    public int? Trip { get; init; }

    /// <summary>With the cause stationLimit: station, site or the circuit's id.</summary>
    public string? Limit { get; init; }

    /// <summary>The vehicle's count, if it has one. Each of them lacks missingKwh.</summary>
    public int? Count { get; init; }

    internal double TotalKwh => MissingKwh * (Count ?? 1);
}
