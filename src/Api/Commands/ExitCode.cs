namespace V2GService.Api.Commands;

/// <summary>What the program's exit codes mean. Scripts rely on them.</summary>
internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>The input was accepted, but the work could not be done; or the service cannot start.</summary>
    public const int Failure = 1;

    /// <summary>An argument or a file was refused.</summary>
    public const int BadInput = 2;

    /// <summary>As shells report SIGINT and SIGTERM.</summary>
    public const int Interrupted = 130, Terminated = 143;
}
