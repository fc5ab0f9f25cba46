namespace V2GService.Infrastructure.Import.Values;

/// <summary>A value for the interval that begins at a moment; null where the file has none.</summary>
internal readonly record struct Sample(DateTimeOffset Time, double? Value, string Place)
{
    /// <summary>Over a longer gap, a straight line would hide the very ramps that are being planned for.</summary>
    public const double LongestGapSeconds = 3600;

    /// <summary>How long the file says that it lasts; 0 if it does not say.</summary>
    public double StatedSeconds { get; init; }
}
