using System.Text.Json;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>The plain values of one JSON record, with those of nested objects under names such as location.id.</summary>
internal static class JsonFields
{
    /// <summary>Names are joined, so a long one must not be copied for each field below it.</summary>
    private const int LongestName = 200;

    public static string Join(string path, string name)
    {
        string joined = path.Length == 0 ? name : $"{path}.{name}";
        return joined.Length > LongestName ? Letters.Normal(joined[..LongestName], System.Text.NormalizationForm.FormC) : joined;
    }

    public static IEnumerable<(string Name, Cell Cell)> Of(JsonElement record, string path = "")
    {
        if (CellOf(record) is { } cell)
        {
            return [(path.Length == 0 ? "value" : path, cell)];
        }

        return record.ValueKind switch
        {
            JsonValueKind.Object => record.EnumerateObject().SelectMany(member => OfMember(member, path)),
            JsonValueKind.Array when path.Length == 0 => record.EnumerateArray().Select(OfPlace),
            _ => [],
        };
    }

    /// <summary>Text, a number, or a number with its unit, as in {"value": 3, "unit": "kWh"}.</summary>
    public static Cell? CellOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => new Cell(value.GetString()!.Trim()),
        JsonValueKind.Number => Cell.Of(value.GetDouble()),
        JsonValueKind.Object when value.GetPropertyCount() == 2
            && value.TryGetProperty("value", out JsonElement amount) && amount.ValueKind == JsonValueKind.Number
            && value.TryGetProperty("unit", out JsonElement unit) && unit.ValueKind == JsonValueKind.String
            && Unit.Parse(unit.GetString()) is { } known =>
            new Cell($"{Cell.Of(amount.GetDouble()).Text} {known.Name}", amount.GetDouble()),
        _ => null,
    };

    /// <summary>A list such as [time, value] has no names of its own.</summary>
    private static (string, Cell) OfPlace(JsonElement value, int place) =>
        (place == 0 ? "time" : place == 1 ? "value" : $"value {place}", CellOf(value) ?? Cell.Blank);

    private static IEnumerable<(string Name, Cell Cell)> OfMember(JsonProperty member, string path)
    {
        if (member.Value.ValueKind != JsonValueKind.Array)
        {
            return Of(member.Value, Join(path, member.Name));
        }

        // A driver may revise the request; the last revision counts.
        return member.Name.Equals("userInputs", StringComparison.OrdinalIgnoreCase)
            && member.Value.EnumerateArray().LastOrDefault() is { ValueKind: JsonValueKind.Object } latest
            ? Of(latest).Where(field => field.Name.Equals("kWhRequested", StringComparison.OrdinalIgnoreCase))
            : [];
    }
}
