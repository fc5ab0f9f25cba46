using V2GService.Infrastructure;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class BoundedImportTests
{
    private const int Small = 600, Scale = 10;

    /// <summary>Lists double as they grow, so linear work may cost up to twice its share.</summary>
    private const int MostGrowth = 2 * Scale;

    private static readonly Dictionary<string, Func<int, string>> Shapes = new()
    {
        ["JSON on one line, with no first character"] = n => "\"_items\": [" + Repeat(n, Stay) + "{}]}",
        ["stray quotes on one line"] = n => "x" + Repeat(n, Stay),
        ["JSON on one line"] = n => "{\"_items\": [" + Repeat(n, Stay) + "{}]}",
        ["JSON with ever new names"] = n => "{" + Repeat(n, i => $"\"k{i}\": [{{\"f{i}\": 1}}],") + "}",
        ["quotes that never close"] = n => "Time,Load (kW)\n" + Repeat(n, _ => "06:00,x\"\"y\n") + "\"" + Repeat(n, _ => ",\"\""),
        ["wide headings over short rows"] = n => "kW," + Repeat(n, _ => "06:00,") + Repeat(n, _ => "\n2019-04-17,1"),
        ["a zone for every two rows"] = n => "Time,Zone,Load (kW)\n" + Repeat(n, i => $"06:00,z{i},1\n07:00,z{i},2\n"),
        ["stacked tables"] = n => Repeat(n, i => $"Time,Load {i % 3} (kW)\n06:00,1\n07:00,2\n"),
        ["JSON lines"] = n => Repeat(n, i => Stay(i).Replace("4},", "NaN}\n")),
        ["XML"] = n => $"<log>{Repeat(n, i => $"<row{i % 60} time='2019-04-17T06:00'><kW>{i}</kW></row{i % 60}>")}</log>",
        ["uneven energies"] = n => "End,Load (kWh)\n" + Repeat(n, i => $"{new DateTime(2019, 4, 17).AddSeconds((60 * i) + (i % 7)):s},1\n"),
        ["readings"] = n => "Time,Reading (kWh)\n" + Repeat(n, i => $"{new DateTime(2019, 4, 17).AddMinutes(i):s},{i}\n"),
    };

    public static TheoryData<string> Names => [.. Shapes.Keys];

    /// <summary>Work is counted as the bytes that it allocates.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void Ten_times_the_file_is_about_ten_times_the_work(string shape)
    {
        foreach (string part in new[] { "load", "vehicles" })
        {
            long small = Work(part, Shapes[shape](Small)), large = Work(part, Shapes[shape](Scale * Small));

            Assert.InRange(large, 0, MostGrowth * small);
        }
    }

    [Fact]
    public void Five_megabytes_of_damaged_JSON_on_one_line_are_refused() =>
        Assert.Contains("not valid JSON", Refusal(AnyLoad, Repeat(50_000, Stay)[1..]).Message);

    private static string Stay(int id) =>
        $$"""{"id": "{{id}}", "connectionTime": "2019-04-16T06:00", "disconnectTime": "2019-04-16T08:00", "kWhDelivered": 4},""";

    private static string Repeat(int count, Func<int, string> piece) => string.Concat(Enumerable.Range(0, count).Select(piece));

    private static long Work(string part, string file)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Exception? error = Record.Exception(() => With(Morning, (part, file)));
        Assert.True(error is null or InvalidInputException or RefusalException, $"{error}");
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
