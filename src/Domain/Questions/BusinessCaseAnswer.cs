namespace V2GService.Domain;

/// <summary>What smart charging and V2G save in a year, and when they have paid for themselves.</summary>
public sealed record BusinessCaseAnswer : Answer
{
    /// <summary>How often the horizon is counted in a year.</summary>
    public required double TimesPerYear { get; init; }

    /// <summary>How many bidirectional chargers are paid for.</summary>
    public required int V2gChargers { get; init; }

    /// <summary>The site's bill for a year with uncontrolled charging, in your currency.</summary>
    public required double UncontrolledBillPerYear { get; init; }

    /// <summary>The job's schedule g2v against its schedule uncontrolled.</summary>
    public required Payoff SmartCharging { get; init; }

    /// <summary>The job's schedule cheapest against its schedule g2v.</summary>
    public required Payoff V2g { get; init; }
}

/// <summary>One investment. Money is in your currency.</summary>
public sealed record Payoff
{
    /// <summary>By how much the bill falls in a year, less wearCostPerYear.</summary>
    public required double SavingPerYear { get; init; }

    /// <summary>Proven, as its job's lowerBound is: no schedule saves more.</summary>
    public required double SavingPerYearAtMost { get; init; }

    /// <summary>What discharging wears off the batteries in a year. It is already taken off the saving.</summary>
    public required double WearCostPerYear { get; init; }

    /// <summary>What is paid once.</summary>
    public required double Investment { get; init; }

    /// <summary>The investment over the saving, with no interest. Null if it never comes.</summary>
    public double? PaybackYears { get; init; }

    /// <summary>The job with both schedules.</summary>
    public required Guid JobId { get; init; }
}
