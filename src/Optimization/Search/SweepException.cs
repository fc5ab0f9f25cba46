namespace V2GService.Optimization;

/// <summary>A sweep could not produce a front.</summary>
/// <param name="reason">Why: timeLimit or solverFailed.</param>
public sealed class SweepException(Notice reason) : Exception(reason.Message)
{
    /// <summary>A stable code and the cause in plain words.</summary>
    public Notice Reason { get; } = reason;
}
