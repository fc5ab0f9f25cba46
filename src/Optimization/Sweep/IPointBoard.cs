namespace V2GService.Optimization.Sweep;

/// <summary>
/// Where the sweeps of one front, in any number of processes, share out its points. The owner reports the front. Each guest solves the
/// two ends for itself, and then whichever points it can take. It is called on solver threads, one call at a time.
/// </summary>
internal interface IPointBoard
{
    bool IsGuest { get; }

    /// <summary>
    /// Once the two ends are known: the owner finds the budgets and posts them. A guest that is early searches too, but takes the owner's.
    /// </summary>
    double[] Open(Func<double[]> findBudgets);

    /// <summary>Whether the point is now this sweep's to solve.</summary>
    bool TryTake(int index);

    /// <summary>The points that other sweeps hold or have ended, and any with news.</summary>
    IReadOnlyList<PointNews> Look();

    /// <summary>A guest hands in what it has for one of its points.</summary>
    void Deliver(FrontPoint point, Schedule schedule, bool isDone);
}

/// <summary>Where another sweep stands with a point.</summary>
/// <param name="Index">The point.</param>
/// <param name="IsHeld">Whether that sweep is still known to be alive.</param>
/// <param name="IsDone">Whether it found that more time would not help.</param>
/// <param name="Result">For the owner: what was delivered since it last looked.</param>
internal sealed record PointNews(int Index, bool IsHeld, bool IsDone, (FrontPoint Point, Schedule Schedule)? Result);
