namespace V2GService.Infrastructure;

/// <summary>A request that is refused for a reason other than its fields, with the HTTP status that says why.</summary>
internal sealed class RefusalException(int status, string detail) : Exception(detail)
{
    public int Status => status;

    public static RefusalException NotFound(string what, Guid id) => new(404, $"There is no {what} {id}.");
}

/// <summary>The service cannot start, for a reason that the operator can mend.</summary>
internal sealed class StartupException(string message, Exception? cause = null) : Exception(message, cause);
