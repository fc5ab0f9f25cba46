namespace V2GService.Domain;

/// <summary>How many more vehicles the limits can serve, and the least connection for those that there are.</summary>
public sealed record CapacityAnswer : Answer
{
    /// <summary>How many stays the instance has today.</summary>
    public required int Vehicles { get; init; }

    /// <summary>The job of today's fleet.</summary>
    public required Guid JobId { get; init; }

    /// <summary>The most copies that fit with no new shortfall or breach.</summary>
    public required int MoreVehicles { get; init; }

    /// <summary>The job with that many copies.</summary>
    public required Guid MoreVehiclesJobId { get; init; }

    /// <summary>The most copies that fit with all at full power from their arrival, and no limit passed.</summary>
    public required int MoreUncontrolled { get; init; }

    /// <summary>The job with that many copies. See its schedule uncontrolled.</summary>
    public required Guid MoreUncontrolledJobId { get; init; }

    /// <summary>Whether today's fleet itself fits at full power from its arrival.</summary>
    public required bool FitsUncontrolled { get; init; }

    /// <summary>The limit that one more copy runs into: site, station or a circuit's id. Null if the search met none.</summary>
    public string? Limit { get; init; }

    /// <summary>The job with one copy too many, which shows who goes short. Null if the search met no limit.</summary>
    public Guid? LimitJobId { get; init; }

    /// <summary>Where the search met no limit: the number of copies at which it stopped. Else null.</summary>
    public int? StoppedAt { get; init; }

    /// <summary>The smallest import limit at the site that was found to serve today's fleet by charging alone, in kW.</summary>
    public required double LeastConnectionKw { get; init; }

    /// <summary>The job whose schedule stays within that.</summary>
    public required Guid LeastConnectionJobId { get; init; }
}
