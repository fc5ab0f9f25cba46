using System.Text;
using System.Text.Json;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class LayoutImportTests
{
    private static readonly JsonNode[] Cases = [.. JsonNode.Parse(Layout("imports.json"))!.AsArray()!];

    public static TheoryData<string> Names => [.. Cases.Select(each => each.Text("name"))];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_publishers_layout_reads_right_at_once_or_with_the_part_that_its_refusal_names(string name)
    {
        JsonNode layout = Cases.Single(each => each.Text("name") == name), expect = layout["expect"]!;
        if (layout["settledBy"] is JsonObject parts)
        {
            Assert.Equal(parts.Select(part => part.Key), OpenParts(RequestOf(layout, settled: false), FilesOf(layout)));
        }

        Instance instance = With(RequestOf(layout, settled: true), FilesOf(layout)).Instance;

        Assert.Equal(expect.Number("periods"), instance.BaseLoadKw.Length);
        Assert.Equal((int?)expect["vehicles"] ?? 0, instance.Vehicles.Length);
        Assert.Equal((double?)expect["requestedKwh"] ?? 0, instance.Vehicles.Sum(vehicle => vehicle.RequestedKwh), 1e-6);
        AssertSeries(expect["baseLoadKw"], [.. instance.BaseLoadKw]);
        AssertSeries(expect["solarKw"], [.. instance.SolarKw ?? []]);
    }

    [Fact]
    public void No_damaged_layout_does_worse_than_a_refusal()
    {
        Random random = new(16);
        string[] splinters =
            ["\"", "\n", ",", ";", "9999", "0", "-", "e308", "24:00", "[", "{", "}", "/", "=", ".", "\\ud800", "万", " PST", "200", ""];
        for (int round = 0; round < 40 * Cases.Length; round++)
        {
            JsonNode layout = Cases[round % Cases.Length];
            (string part, object? content) = FilesOf(layout)[0];
            List<byte> file = [.. (byte[])content!];
            for (int edits = random.Next(1, 5); edits > 0; edits--)
            {
                int at = random.Next(random.Next(2) == 0 ? Math.Min(file.Count, 200) : file.Count);
                file.RemoveRange(at, Math.Min(random.Next(4), file.Count - at));
                file.InsertRange(at, Encoding.UTF8.GetBytes(splinters[random.Next(splinters.Length)]));
            }

            ImportRequest request = RequestOf(layout, settled: true);
            request = random.Next(3) == 0 ? request with { Start = null, End = null } : request;
            part = part == "load" && random.Next(5) == 0 ? "prices" : part == "vehicles" && random.Next(5) == 0 ? "trips" : part;
            Exception? error = Record.Exception(() => With(request, (part, file.ToArray())));
            Assert.True(error is null or InvalidInputException or RefusalException, $"Round {round}: {error}");
        }
    }

    private static (string, object?)[] FilesOf(JsonNode layout) =>
        [.. layout["files"]!.AsObject().Select(file => (file.Key, (object?)Layout((string)file.Value!)))];

    private static ImportRequest RequestOf(JsonNode layout, bool settled)
    {
        JsonNode fields = layout["fields"]!.DeepClone();
        foreach ((string part, JsonNode? value) in (settled ? layout["settledBy"]?.AsObject() : null) ?? [])
        {
            fields[part] = value!.DeepClone();
        }

        return fields.Deserialize<ImportRequest>(Lots.JsonOptions)!;
    }

    private static void AssertSeries(JsonNode? expected, double[] found)
    {
        foreach ((string period, JsonNode? value) in expected?.AsObject() ?? [])
        {
            Assert.Equal((double)value!, found[JsonSerializer.Deserialize<int>(period)], 1e-5 * (double)value!);
        }
    }
}
