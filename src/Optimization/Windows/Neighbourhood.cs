using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Windows;

/// <summary>The small changes to one plan's patterns, screened by that plan's prices.</summary>
internal sealed class Neighbourhood(Plan plan, Goal goal, WindowColumn[][] promising, Random random)
{
    private readonly (Pricing Pricing, double Cost)?[] _priced = new (Pricing, double)?[plan.Patterns.Length];

    /// <summary>A random neighbour, unless it is infeasible or provably no better than the threshold.</summary>
    public Pattern[]? Propose(double threshold)
    {
        int i = random.Next(plan.Patterns.Length), j = random.Next(plan.Patterns.Length);
        Pattern own = plan.Patterns[i];
        Pattern? other = null;
        Window? picked = own.Windows.Length > 0 ? own.Windows[random.Next(own.Windows.Length)] : null;
        Pattern? changed;
        switch (picked is null ? random.Next(2) : random.Next(i == j ? 8 : 11))
        {
            case 0:
                changed = Promising(i);
                break;
            case 1:
                int first = random.Next(own.Visit.Periods);
                changed = Add(own, first, first + random.Next(4));
                break;
            case 2:
                changed = own.Without(picked!.Value);
                break;
            case 3:
                changed = Split(own, picked!.Value);
                break;
            case 4:
                changed = Merge(own, picked!.Value);
                break;
            case < 8:
                changed = Nudge(own, picked!.Value);
                break;
            case 8:
                // Hand the window to another vehicle.
                changed = own.Without(picked!.Value);
                int shift = own.Visit.First - plan.Patterns[j].Visit.First;
                other = Add(plan.Patterns[j], picked.Value.First + shift, picked.Value.Last + shift);
                break;
            case 9:
                (changed, other) = (own.Without(picked!.Value), Promising(j));
                break;
            default:
                (changed, other) = Trade(own, plan.Patterns[j], picked!.Value);
                break;
        }

        double rise = Rise(i, changed) + (other is null ? 0 : Rise(j, other));
        if (!(plan.Ramp + rise < threshold))
        {
            return null;
        }

        Pattern[] patterns = [.. plan.Patterns];
        patterns[j] = other ?? patterns[j];
        patterns[i] = changed!;
        return patterns;
    }

    private static Pattern? Add(Pattern? pattern, int first, int last)
    {
        (first, last) = (Math.Max(first, 0), Math.Min(last, pattern?.Visit.Periods - 1 ?? -1));
        return first <= last ? pattern?.With(new Window(first, last)) : null;
    }

    private static Pattern? Merge(Pattern pattern, Window window) =>
        Array.IndexOf(pattern.Windows, window) + 1 is var next && next < pattern.Windows.Length ? Add(pattern, window.First, pattern.Windows[next].Last) : null;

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

    /// <summary>By weak duality, the least by which the ramp changes when one visit takes another pattern.</summary>
    private double Rise(int i, Pattern? pattern)
    {
        Pattern current = plan.Patterns[i];
        if (pattern is null || pattern.Windows.AsSpan().SequenceEqual(current.Windows) || !pattern.IsFeasible())
        {
            return double.PositiveInfinity;
        }

        if (_priced[i] is not { } priced)
        {
            Pricing pricing = new(current.Path.Program, plan.Solution.Vehicles[i], plan.Solution.Prices, goal.Limit);
            _priced[i] = priced = (pricing, pricing.Cost(current));
        }

        return priced.Pricing.Cost(pattern) - priced.Cost;
    }

    private Pattern? Promising(int i) => promising[i].Length > 0 ? plan.Patterns[i].With(promising[i][random.Next(promising[i].Length)].Window) : null;

    private Pattern? Split(Pattern pattern, Window window)
    {
        int resume = random.Next(window.First, window.Last + 1);
        return Add(Add(pattern.Without(window), window.First, resume - 1), resume + 1, window.Last);
    }

    /// <summary>Moves either end by a period or two. A neighbour that is in the way gives ground.</summary>
    private Pattern? Nudge(Pattern pattern, Window window)
    {
        int reach = random.Next(4) == 0 ? 2 : 1;
        Window moved = new(window.First + random.Next(-reach, reach + 1), window.Last + random.Next(-reach, reach + 1));
        Pattern? result = Add(pattern.Without(window), moved.First, moved.Last);
        foreach (Window neighbour in pattern.Windows.Where(other => other != window && other.Clashes(moved)))
        {
            result = neighbour.First < window.First ? Add(result, neighbour.First, moved.First - 2) : Add(result, moved.Last + 2, neighbour.Last);
        }

        return result;
    }
}
