namespace V2GService.Domain;

/// <summary>A time within a stay when the vehicle is unplugged and drives.</summary>
public sealed record Trip
{
    /// <summary>When it sets out (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Departure { get; init; }

    /// <summary>When it is plugged in again (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Arrival { get; init; }

    /// <summary>What it takes from the battery, in kWh. That leaves at the end of the period in which it sets out.</summary>
    public required double Kwh { get; init; }
}
