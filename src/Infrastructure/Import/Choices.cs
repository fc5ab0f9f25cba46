namespace V2GService.Infrastructure.Import;

/// <summary>Names the values to choose from, in a message of bounded length.</summary>
internal static class Choices
{
    private const int MostNamed = 40;

    public static string List(IEnumerable<string> values)
    {
        string[] first = [.. values.Distinct().Take(MostNamed + 1)];
        return string.Join(", ", first.Take(MostNamed).Select(Faults.Show)) + (first.Length > MostNamed ? " and more" : "");
    }
}
