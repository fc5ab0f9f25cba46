using System.Text;
using System.Text.Json;

namespace V2GService.Infrastructure.Import;

/// <summary>A JSON list of records as a table: ACN-Data's _items, or any array of flat objects.</summary>
internal static class JsonSheet
{
    private const int MostColumns = 200;

    public static bool IsJson(Upload file, Encoding encoding)
    {
        using StreamReader reader = new(new MemoryStream(file.Content), encoding);
        char[] head = new char[200];
        return new string(head, 0, reader.ReadBlock(head)).TrimStart() is ['{' or '[', .. var rest] && rest.TrimStart() is ['"' or '{' or ']' or '}', ..];
    }

    public static Sheet Open(Upload file, Encoding encoding)
    {
        ReadOnlyMemory<byte> utf8 = encoding is UTF8Encoding ? file.Content : Encoding.Convert(encoding, Encoding.UTF8, file.Content);
        try
        {
            using var document = JsonDocument.Parse(utf8.Span is [0xEF, 0xBB, 0xBF, ..] ? utf8[3..] : utf8, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            JsonElement root = document.RootElement;
            JsonElement[] lists = root.ValueKind == JsonValueKind.Array ? [root] : [.. root.EnumerateObject().Select(member => member.Value).Where(value => value.ValueKind == JsonValueKind.Array)];
            if (lists is not [var list])
            {
                throw file.Refuse("it must hold one list of records, such as ACN-Data's _items.");
            }

            OrderedDictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);
            List<Row> rows = [.. list.EnumerateArray().Where(item => item.ValueKind == JsonValueKind.Object).Select((item, index) => Flatten(item, index + 1, columns))];
            return new Sheet("", rows.Prepend(new Row(0, [.. columns.Keys.Select(name => new Cell(name))])));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw file.Refuse($"it is not valid JSON{(error is JsonException json ? $" at line {json.LineNumber + 1}" : "")}.");
        }
    }

    private static Row Flatten(JsonElement item, int number, OrderedDictionary<string, int> columns)
    {
        List<Cell> cells = [];
        void Put(string name, JsonElement value)
        {
            if (columns.Count < MostColumns)
            {
                columns.TryAdd(name, columns.Count);
            }

            if (columns.TryGetValue(name, out int column))
            {
                cells.AddRange(Enumerable.Repeat(Cell.Blank, Math.Max(0, column + 1 - cells.Count)));
                cells[column] = value.ValueKind == JsonValueKind.String ? new Cell(value.GetString()!.Trim()) : Cell.Of(value.GetDouble());
            }
        }

        foreach (JsonProperty member in item.EnumerateObject())
        {
            if (member.Value.ValueKind is JsonValueKind.String or JsonValueKind.Number)
            {
                Put(member.Name, member.Value);
            }
            else if (member.Value.ValueKind == JsonValueKind.Array && member.Name.Equals("userInputs", StringComparison.OrdinalIgnoreCase)
                && member.Value.EnumerateArray().LastOrDefault() is { ValueKind: JsonValueKind.Object } latest)
            {
                // A driver may revise the request; the last revision counts.
                foreach (JsonProperty input in latest.EnumerateObject().Where(input =>
                    input.Name.Equals("kWhRequested", StringComparison.OrdinalIgnoreCase) && input.Value.ValueKind is JsonValueKind.String or JsonValueKind.Number))
                {
                    Put(input.Name, input.Value);
                }
            }
        }

        return new Row(number, [.. cells]);
    }
}
