namespace V2GService.Optimization;

internal static class Tuning
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Known = new();

    public static double Get(string name, double fallback) => Known.GetOrAdd(name, static (n, f) => Environment.GetEnvironmentVariable(n) is { } v ? double.Parse(v, System.Globalization.CultureInfo.InvariantCulture) : f, fallback);

    public static long Solves, Iterations;

    public static void Count(int s, int i)
    {
        Interlocked.Add(ref Solves, s);
        Interlocked.Add(ref Iterations, i);
    }
}
