using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using V2GService.Infrastructure.Import.Values;
using static System.FormattableString;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>What warnings and refusals word alike.</summary>
internal static class Phrases
{
    private const int MostNamed = 40;

    public const string Leaping = "its dates leap to and fro, as if day and month were swapped wherever the day is 12 or less";

    /// <summary>Names values, in a message of bounded length.</summary>
    public static string List(IEnumerable<string> values)
    {
        string[] first = [.. values.Distinct().Take(MostNamed + 1)];
        return string.Join(", ", first.Take(MostNamed).Select(Faults.Show)) + (first.Length > MostNamed ? " and more" : "");
    }

    public static string About(Upload? file, string text) => file is null ? text : $"{file}: {text}";

    public static string Time(DateTimeOffset time, ImportContext context) => Faults.Show(context.OnClock(time));

    public static string Rows(RowFilter filter) =>
        string.Join(" and ", filter.Conditions.Select(condition => $"{List(condition.Values)} in {condition.Heading}"));

    public static string Rising(Heading column, bool resets) => $"the values of {column} only rise{(resets ? ", but for resets" : "")}";

    public static string YearPlace(YearPlaceAssumed assumed)
    {
        WrittenDate date = assumed.Example;
        string example = Invariant($"{date.Day:00}/{date.Month:00}/{date.Year % 100:00}");
        string first = Invariant($"{date.On(new DateReading(DateOrder.YearFirst, default)):yyyy-MM-dd}");
        return assumed.ComesFirst
            ? $"its dates were read year first, so {example} is {first}. If the year is last, set dateOrder to dayFirst or monthFirst."
            : Invariant($"its dates were read year last, so {example} is in {date.Year}. If it is {first}, set dateOrder to yearFirst.");
    }
}
