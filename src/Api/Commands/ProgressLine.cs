using System.Diagnostics;
using V2GService.Optimization;
using static System.FormattableString;

namespace V2GService.Api.Commands;

/// <summary>How far some work is. A terminal has one line, which is rewritten; a log gets a line for each change.</summary>
internal sealed class ProgressLine : IDisposable
{
    /// <summary>A log gets a line for each of the bar's cells.</summary>
    private const int BarCells = 20;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(Console.IsErrorRedirected ? 1000 : 200);

    private readonly Stopwatch _watch = Stopwatch.StartNew();
    private string _state = "";
    private int _width;

    /// <summary>Shows some work's progress until it ends, however it does.</summary>
    public static async Task FollowAsync(Task work, bool quiet, Action<ProgressLine> show)
    {
        using ProgressLine progress = new();
        while (!quiet && !work.IsCompleted)
        {
            show(progress);
            await Task.WhenAny(work, Task.Delay(Interval));
        }
    }

    public void Show(Solution? soFar, double limitSeconds)
    {
        string state = soFar is not { Front.Points: { IsEmpty: false } points }
            ? "solving without discharge"
            : Invariant($"{soFar.PointsDone} of {points.Length} points done, worst gap {points.Max(point => point.Gap):0.0%}");
        Write(Invariant($"{_watch.Elapsed.TotalSeconds:0} s of at most {limitSeconds:0.###}: {state}"), state);
    }

    /// <summary>As a bar.</summary>
    public void Show(double shareDone)
    {
        string bar = new string('#', (int)(shareDone * BarCells)).PadRight(BarCells, '.');
        Write(Invariant($"[{bar}] {shareDone:0%} in {_watch.Elapsed.TotalSeconds:0} s"), bar);
    }

    private void Write(string line, string state)
    {
        if (!Console.IsErrorRedirected)
        {
            _width = Math.Max(_width, line.Length);
            Console.Error.Write('\r' + line.PadRight(_width));
        }
        else if (state != _state)
        {
            Terminal.Tell(line);
        }

        _state = state;
    }

    public void Dispose()
    {
        const int EchoOfControlC = 2;
        Console.Error.Write(_width == 0 ? "" : $"\r{new string(' ', _width + EchoOfControlC)}\r");
    }
}
