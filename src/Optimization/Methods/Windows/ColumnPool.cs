using System.Collections.Concurrent;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>
/// The columns that each budget's relaxation ended with. A neighbour that starts from them needs few rounds. Thread-safe.
/// </summary>
internal sealed class ColumnPool
{
    /// <summary>A column that is lighter than this is not handed on.</summary>
    private const double LeastWeight = 0.01;

    private readonly ConcurrentDictionary<double, WindowColumn[][]> _byBudget = [];

    public void Keep(double budgetPpm, WindowColumn[][] columns) =>
        _byBudget[budgetPpm] = Array.ConvertAll(columns, own => Array.FindAll(own, column => column.Weight > LeastWeight));

    /// <summary>By visit: some columns of its own, and those of the nearest budgets on both sides.</summary>
    public WindowColumn[][] With(IEnumerable<WindowColumn[]> own, double budgetPpm)
    {
        double[] known = [.. _byBudget.Keys.Order()];
        IEnumerable<double> below =
            known.Where(each => each < budgetPpm).TakeLast(1), above = known.Where(each => each >= budgetPpm).Take(1);
        WindowColumn[][][] lent = [.. below.Concat(above).Select(budget => _byBudget[budget])];
        return [.. own.Select((columns, i) => (WindowColumn[])[.. columns, .. lent.SelectMany(fleet => fleet[i])])];
    }
}
