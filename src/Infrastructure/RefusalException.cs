namespace V2GService.Infrastructure;

/// <summary>Why a request is refused.</summary>
internal enum RefusalKind
{
    /// <summary>What it names does not exist.</summary>
    NotFound,

    /// <summary>What is stored does not allow it at present.</summary>
    Conflict,

    /// <summary>It is well formed, but cannot be done as asked.</summary>
    Unprocessable,

    /// <summary>What it brings is over a limit of size.</summary>
    TooLarge,

    /// <summary>It would pass a limit of number or rate, and may succeed later.</summary>
    TooMany,

    /// <summary>It has no valid key.</summary>
    Unidentified,

    /// <summary>Its sender may not do this.</summary>
    Forbidden,

    /// <summary>Its body is in a format that is not read.</summary>
    UnknownFormat,
}

/// <summary>A request that is refused for a reason other than its fields.</summary>
internal sealed class RefusalException(RefusalKind kind, string detail) : Exception(detail)
{
    public RefusalKind Kind => kind;

    public static RefusalException NotFound(string what, Guid id) => new(RefusalKind.NotFound, $"There is no {what} {id}.");
}

/// <summary>The service cannot start, for a reason that the operator can mend.</summary>
internal sealed class StartupException(string message, Exception? cause = null) : Exception(message, cause);
