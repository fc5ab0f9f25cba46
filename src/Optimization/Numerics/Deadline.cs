using System.Diagnostics;

namespace V2GService.Optimization.Numerics;

/// <summary>A moment on the monotonic clock.</summary>
internal readonly struct Deadline(TimeSpan fromNow)
{
    private readonly long _began = Stopwatch.GetTimestamp();

    public TimeSpan Left => fromNow - Stopwatch.GetElapsedTime(_began);

    public bool HasPassed => Left <= TimeSpan.Zero;

    /// <summary>A deadline that takes a share of the time left.</summary>
    public Deadline Share(double share) => new(Left * share);
}
