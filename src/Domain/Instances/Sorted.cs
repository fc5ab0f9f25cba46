namespace V2GService.Domain;

/// <summary>Binary search, so that a look at one period does not cost all of a year's trips.</summary>
internal static class Sorted
{
    /// <summary>How many items come before a value, where that holds of a first part of them and of no later one.</summary>
    public static int CountBefore<TItem, TValue>(ReadOnlySpan<TItem> items, TValue value, Func<TItem, TValue, bool> isBefore)
    {
        (int low, int high) = (0, items.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = isBefore(items[middle], value) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The sums of the first 0, 1, 2, … figures.</summary>
    public static double[] RunningSums(IEnumerable<double> figures)
    {
        double sum = 0;
        return [0, .. figures.Select(figure => sum += figure)];
    }
}
