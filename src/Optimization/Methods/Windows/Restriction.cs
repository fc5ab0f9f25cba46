using V2GService.Optimization.Model;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>What branching has decided about one visit.</summary>
/// <param name="InWindow">By period: true, false, or null where it is still open.</param>
/// <param name="Fewest">The least number of windows.</param>
/// <param name="Most">The most.</param>
internal sealed record Restriction(bool?[] InWindow, int Fewest = 0, int Most = int.MaxValue)
{
    public bool ForcesWindows => Fewest > 0 || InWindow.Contains(true);

    public static Restriction None(Visit visit) => new(new bool?[visit.Periods]);

    public Restriction With(int period, bool inWindow)
    {
        bool?[] decided = [.. InWindow];
        decided[period] = inWindow;
        return this with { InWindow = decided };
    }

    public bool Allows(Window window) => Most > 0
        && (window.Last + 1 == InWindow.Length || InWindow[window.Last + 1] != true)
        && Array.IndexOf(InWindow, false, window.First, window.Last - window.First + 1) < 0;
}
