using System.Collections.Concurrent;

namespace V2GService.Optimization.Methods.Windows.Branching;

/// <summary>
/// The score that each branching decision has gained so far, down and up, for each unit of weight moved. The same few decisions matter at
/// every budget, so all trees of a sweep share what any has learnt. Thread-safe.
/// </summary>
internal sealed class PseudoCosts
{
    private readonly ConcurrentDictionary<Decision, (double Down, double Up, int Times)> _sums = [];

    /// <summary>The mean gains. Null for a decision that has never been tried.</summary>
    public (double Down, double Up)? Of(Decision decision) =>
        _sums.TryGetValue(decision, out var sum) ? (sum.Down / sum.Times, sum.Up / sum.Times) : null;

    public void Record(Decision decision, double down, double up) =>
        _sums.AddOrUpdate(decision, (down, up, 1), (_, sum) => (sum.Down + down, sum.Up + up, sum.Times + 1));
}
