namespace V2GService.Optimization.Search;

/// <summary>
/// One way to solve the ε-constraint problems. A method hands its schedules and bounds to the sweep's archive as it
/// finds them. It may be stopped at any moment by the sweep's token.
/// </summary>
internal interface ISolvingMethod
{
    /// <summary>How many points are best worked on at once.</summary>
    int Lanes { get; }

    /// <summary>Whether a point whose blend is within the gap needs no solve of its own.</summary>
    bool BlendsCanStand { get; }

    /// <summary>Step 2 of the sweep: the least degradation that comes within the tolerance of the best that the model reaches.</summary>
    double FindLastBudget();

    /// <summary>A cheap solution for a budget, made from one within it and one over it. It is checked like any other.</summary>
    double[][] Between(Candidate under, Candidate over, double budgetPpm);

    IPointSearch Start(double budgetPpm);
}

/// <summary>The search for the least score within one budget. It is used by one thread at a time.</summary>
internal interface IPointSearch
{
    /// <summary>Works for about the given time. Returns false when more time would not help.</summary>
    bool Improve(TimeSpan slice);
}
