using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>How far the net load can be moved for a time, and what each level costs.</summary>
public sealed record FlexibilityAnswer : Answer
{
    /// <summary>The highest net load in that time (with more: the lowest) of the schedule with the least totalCost, in kW.</summary>
    public required double ReferenceKw { get; init; }

    /// <summary>The furthest level that a schedule was found to hold, in kW. Below zero the site feeds back.</summary>
    public required double UtmostKw { get; init; }

    /// <summary>Proven: no schedule holds a level beyond this, in kW.</summary>
    public required double UtmostBoundKw { get; init; }

    /// <summary>How long a level is held: the length of all periods that the time touches.</summary>
    public required double Hours { get; init; }

    /// <summary>Evenly from referenceKw to utmostKw: one more than steps.</summary>
    public required ImmutableArray<FlexibilityPoint> Points { get; init; }
}

/// <summary>One level, and what it costs to hold it once.</summary>
public sealed record FlexibilityPoint
{
    /// <summary>The level, in kW.</summary>
    public required double LevelKw { get; init; }

    /// <summary>The rise in totalCost over the reference, in your currency.</summary>
    public required double ExtraCost { get; init; }

    /// <summary>Proven, as its job's lowerBound is: the level cannot be held for a smaller rise.</summary>
    public required double ExtraCostAtLeast { get; init; }

    /// <summary>The schedule's whole degradation, in ppm of battery life summed over vehicles.</summary>
    public required double DegradationPpm { get; init; }

    /// <summary>What each kW of the step from the level before costs. Null where there is no step.</summary>
    public double? PricePerKw { get; init; }

    /// <summary>pricePerKw divided by the hours for which the level is held.</summary>
    public double? PricePerKwh { get; init; }

    /// <summary>The job whose schedule cheapest holds the level.</summary>
    public required Guid JobId { get; init; }
}
