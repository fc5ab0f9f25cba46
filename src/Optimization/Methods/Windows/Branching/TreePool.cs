using System.Collections.Concurrent;

namespace V2GService.Optimization.Methods.Windows.Branching;

/// <summary>
/// The leaves of each budget's tree. They divide all schedules, whatever the budget, and a neighbour bounds them in a fraction of the time
/// that it took to choose them. So a tree is handed on, and grows as it goes. Thread-safe.
/// </summary>
internal sealed class TreePool
{
    /// <summary>Budgets that differ by more than this factor hinge on other decisions.</summary>
    private const double NearRatio = 1.6;

    /// <summary>A search gives up its own tree only for one with more than this many times the leaves.</summary>
    private const double LeastGrowth = 1.5;

    private readonly ConcurrentDictionary<double, Leaf[]> _byBudget = [];

    public void Keep(double budgetPpm, Leaf[] leaves) => _byBudget[budgetPpm] = leaves;

    /// <summary>The largest tree of a budget nearby, if that is worth more than one with so many leaves.</summary>
    public Leaf[]? FarLarger(double budgetPpm, int leaves) => _byBudget
        .Where(entry => entry.Key < NearRatio * budgetPpm && budgetPpm < NearRatio * entry.Key && entry.Value.Length > LeastGrowth * leaves)
        .Select(entry => entry.Value)
        .MaxBy(tree => tree.Length);
}
