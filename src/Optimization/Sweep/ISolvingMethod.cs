namespace V2GService.Optimization.Sweep;

/// <summary>
/// One way to solve the ε-constraint problems. A method hands its schedules and bounds to the sweep's archive as it
/// finds them. It may be stopped at any moment by the sweep's token.
/// </summary>
internal interface ISolvingMethod
{
    /// <summary>How many points are best worked on at once.</summary>
    int Lanes { get; }

    /// <summary>Step 2 of the sweep: the least degradation whose ramp is within the tolerance of the least that the model reaches.</summary>
    Candidate FindLast();

    /// <summary>A cheap schedule for a budget, made from one within it and one over it. It is checked like any other.</summary>
    Schedule Between(Candidate under, Candidate over, double budgetPpm);

    IPointSearch Start(double budgetPpm);
}

/// <summary>The search for the least ramp within one budget. It is used by one thread at a time.</summary>
internal interface IPointSearch
{
    /// <summary>Works for about the given time. Returns false when more time would not help.</summary>
    bool Improve(TimeSpan slice);
}

/// <summary>A schedule that has passed the check, with its figures.</summary>
internal sealed record Candidate(Schedule Schedule, Metrics Metrics)
{
    public double Ramp => Metrics.Ramp;

    public double Ppm => Metrics.DegradationPpm;
}
