using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows.Annealing;

/// <summary>The small changes to one plan's patterns, screened by that plan's prices.</summary>
internal sealed class Neighbourhood(SearchContext context, Plan plan, Goal goal, WindowColumn[][] promising, Random random)
{
    /// <summary>So many of the first moves suit a vehicle that has no window.</summary>
    private const int MovesWithoutWindow = 2;
    private const int MovesOfOneVehicle = 8;
    private const int LongestNewWindow = 4;

    /// <summary>One nudge in this many reaches two periods.</summary>
    private const int FarNudgeRarity = 4;

    /// <summary>
    /// Drawn evenly, so a nudge is three times as likely as any other. Those that need a window, or a partner, come later.
    /// </summary>
    private static readonly Move[] Moves =
    [
        Move.AddPromising, Move.AddAnywhere, Move.Drop, Move.Split, Move.Merge, Move.Nudge, Move.Nudge, Move.Nudge,
        Move.HandOver, Move.DropForPromising, Move.Trade,
    ];

    private readonly (Pricing Pricing, double Cost)?[] _priced = new (Pricing, double)?[plan.Patterns.Length];

    private enum Move
    {
        AddPromising,
        AddAnywhere,
        Drop,
        Split,
        Merge,
        Nudge,
        HandOver,
        DropForPromising,
        Trade,
    }

    /// <summary>A random neighbour, unless it is infeasible or provably no better than the threshold.</summary>
    public Pattern[]? Propose(double threshold)
    {
        int i = random.Next(plan.Patterns.Length), j = random.Next(plan.Patterns.Length);
        Pattern own = plan.Patterns[i], other = plan.Patterns[j];
        Window window = own.Windows.Length > 0 ? own.Windows[random.Next(own.Windows.Length)] : default;
        int choices = own.Windows.Length == 0 ? MovesWithoutWindow : i == j ? MovesOfOneVehicle : Moves.Length;
        int shift = own.Visit.First - other.Visit.First, first = random.Next(own.Visit.Periods);
        (Pattern? changed, Pattern? partner) = Moves[random.Next(choices)] switch
        {
            Move.AddPromising => (Promising(i), null),
            Move.AddAnywhere => (Add(own, first, first + random.Next(LongestNewWindow)), null),
            Move.Drop => (own.Without(window), null),
            Move.Split => (Split(own, window), null),
            Move.Merge => (Merge(own, window), null),
            Move.Nudge => (Nudge(own, window), null),
            Move.HandOver => (own.Without(window), Add(other, window.First + shift, window.Last + shift)),
            Move.DropForPromising => (own.Without(window), Promising(j)),
            _ => Trade(own, other, window),
        };

        double rise = Rise(i, changed) + (partner is null ? 0 : Rise(j, partner));
        if (!(plan.Score + rise < threshold))
        {
            return null;
        }

        Pattern[] patterns = [.. plan.Patterns];
        patterns[j] = partner ?? patterns[j];
        patterns[i] = changed!;
        return patterns;
    }

    private static Pattern? Add(Pattern? pattern, int first, int last)
    {
        (first, last) = (Math.Max(first, 0), Math.Min(last, pattern?.Visit.Periods - 1 ?? -1));
        return first <= last ? pattern?.With(new Window(first, last)) : null;
    }

    private static Pattern? Merge(Pattern pattern, Window window)
    {
        int next = Array.IndexOf(pattern.Windows, window) + 1;
        return next < pattern.Windows.Length ? Add(pattern, window.First, pattern.Windows[next].Last) : null;
    }

    /// <summary>Two vehicles swap their windows around one time.</summary>
    private static (Pattern?, Pattern?) Trade(Pattern own, Pattern other, Window window)
    {
        int shift = own.Visit.First - other.Visit.First;
        Window there = new(window.First + shift, window.Last + shift);
        return other.Windows.Where(there.Clashes).ToArray() is [var theirs, ..] && theirs != there
            && Add(other.Without(theirs), there.First, there.Last) is { } taken
            ? (Add(own.Without(window), theirs.First - shift, theirs.Last - shift), taken)
            : (null, null);
    }

    /// <summary>By weak duality, the least by which the score changes when one visit takes another pattern.</summary>
    private double Rise(int i, Pattern? pattern)
    {
        Pattern current = plan.Patterns[i];
        if (pattern is null || pattern.Windows.AsSpan().SequenceEqual(current.Windows) || !pattern.IsFeasible())
        {
            return double.PositiveInfinity;
        }

        if (_priced[i] is not { } priced)
        {
            Prices prices = plan.Solution.Prices;
            (double[] perKw, OwnCost own) = (prices.PerKw(context.Problem, current.Visit), context.Terms.Own[current.Visit.Index]);
            var duals = OwnMultipliers.Of(current.Path.Chain, plan.Solution.Vehicles[i]);
            Pricing pricing = new(current.Visit, duals, perKw, prices, own, goal.Limit);
            _priced[i] = priced = (pricing, pricing.Cost(current));
        }

        return priced.Pricing.Cost(pattern) - priced.Cost;
    }

    private Pattern? Promising(int i) =>
        promising[i].Length > 0 ? plan.Patterns[i].With(promising[i][random.Next(promising[i].Length)].Window) : null;

    private Pattern? Split(Pattern pattern, Window window)
    {
        int resume = random.Next(window.First, window.Last + 1);
        return Add(Add(pattern.Without(window), window.First, resume - 1), resume + 1, window.Last);
    }

    /// <summary>Moves either end by a period or two. A neighbour that is in the way gives ground.</summary>
    private Pattern? Nudge(Pattern pattern, Window window)
    {
        int reach = random.Next(FarNudgeRarity) == 0 ? 2 : 1;
        Window moved = new(window.First + random.Next(-reach, reach + 1), window.Last + random.Next(-reach, reach + 1));
        Pattern? result = Add(pattern.Without(window), moved.First, moved.Last);
        foreach (Window neighbour in pattern.Windows.Where(other => other != window && other.Clashes(moved)))
        {
            result = neighbour.First < window.First
                ? Add(result, neighbour.First, moved.First - 2)
                : Add(result, moved.Last + 2, neighbour.Last);
        }

        return result;
    }
}
