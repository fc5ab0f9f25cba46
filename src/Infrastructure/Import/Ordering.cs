namespace V2GService.Infrastructure.Import;

/// <summary>Puts things in order, or in order of preference. Most files are sorted already, and a year of rows is costly to sort.</summary>
internal static class Ordering
{
    /// <summary>The array itself if it is in order; otherwise a sorted copy, in which equal keys keep their order.</summary>
    public static T[] InOrderOf<T, TKey>(this T[] items, Func<T, TKey> key)
        where TKey : IComparable<TKey>
    {
        for (int i = 1; i < items.Length; i++)
        {
            if (key(items[i - 1]).CompareTo(key(items[i])) > 0)
            {
                return [.. items.OrderBy(key)];
            }
        }

        return items;
    }

    /// <summary>Ascending, and each value once.</summary>
    public static T[] DistinctInOrder<T>(this IEnumerable<T> values)
        where T : IComparable<T>
    {
        T[] sorted = values.ToArray().InOrderOf(value => value);
        return [.. sorted.Where((value, i) => i == 0 || value.CompareTo(sorted[i - 1]) > 0)];
    }

    /// <summary>Those that pass a test, or all if none does.</summary>
    public static T[] Prefer<T>(this T[] all, Predicate<T> test) => Array.FindAll(all, test) is { Length: > 0 } passing ? passing : all;
}
