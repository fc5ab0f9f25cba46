using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What a planner asks about a site. Set exactly one of flexibility, capacity and businessCase.</summary>
public record PlanningQuestion
{
    /// <summary>What can I offer the grid, and at what price?</summary>
    public FlexibilityQuestion? Flexibility { get; init; }

    /// <summary>How many more vehicles fit, and how small a connection will do?</summary>
    public CapacityQuestion? Capacity { get; init; }

    /// <summary>Do smart charging and bidirectional chargers pay?</summary>
    public BusinessCaseQuestion? BusinessCase { get; init; }

    /// <summary>How wear is counted, and how hard to try.</summary>
    public QuestionOptions Options { get; init; } = new();
}

/// <summary>How a question's jobs are solved. The question itself sets their objective and budgets.</summary>
public sealed record QuestionOptions
{
    /// <summary>How wear is counted. Unlike a job's, the default is rainflow.</summary>
    public DegradationModel DegradationModel { get; init; } = DegradationModel.Rainflow;

    /// <summary>Work on a schedule stops once its gap is at most this.</summary>
    public double TargetGap { get; init; } = 0.005;

    /// <summary>The time for the whole question, in seconds. Its jobs share it.</summary>
    public double TimeLimitSeconds { get; init; } = 60;
}

/// <summary>Which way the net load is moved: less holds it at or under a level, more at or over one.</summary>
public enum FlexibilityDirection
{
    /// <summary>At or under a level.</summary>
    Less,

    /// <summary>At or over a level.</summary>
    More,
}

/// <summary>The net load is held at a level in every period that a time touches, with every need met as well as before.</summary>
public sealed record FlexibilityQuestion
{
    /// <summary>When the time begins (ISO 8601 with an offset).</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>When it ends (ISO 8601 with an offset), exclusive.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>Whether the site is to draw less or more.</summary>
    public FlexibilityDirection Direction { get; init; }

    /// <summary>The number of levels after the reference's own, 1 to 20.</summary>
    public int Steps { get; init; } = 5;
}

/// <summary>Copies of some vehicles are added in turn, until a limit ends it.</summary>
public sealed record CapacityQuestion
{
    /// <summary>The ids of the vehicles to copy, in turn. Unset: all.</summary>
    public ImmutableArray<string>? Like { get; init; }
}

/// <summary>The horizon stands for a year, and its savings are set against what the equipment costs.</summary>
public sealed record BusinessCaseQuestion
{
    /// <summary>How often the horizon comes in a year, such as 250 working days. Unset: a year over its length.</summary>
    public double? TimesPerYear { get; init; }

    /// <summary>What it costs, once, to control the chargers, in your currency.</summary>
    public double SmartChargingCost { get; init; }

    /// <summary>What a bidirectional charger costs more than a plain one, in your currency.</summary>
    public double V2gCostPerCharger { get; init; }

    /// <summary>How many bidirectional chargers are bought. Unset: the most vehicles that can discharge and are there at once.</summary>
    public int? V2gChargers { get; init; }
}
