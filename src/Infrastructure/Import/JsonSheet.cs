using System.Text;
using System.Text.Json;

namespace V2GService.Infrastructure.Import;

/// <summary>A JSON list of records as a table: ACN-Data's _items, or any array of flat objects.</summary>
internal static class JsonSheet
{
    /// <summary>Every record gets a cell for each column, so ever new field names must not make ever more columns.</summary>
    private const int MostColumns = 200;

    /// <summary>Enough to see past the white space before the first two marks.</summary>
    private const int HeadChars = 200;

    public static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static bool IsJson(Upload file, Encoding encoding)
    {
        using StreamReader reader = new(new MemoryStream(file.Content), encoding);
        char[] head = new char[HeadChars];
        string text = new string(head, 0, reader.ReadBlock(head)).TrimStart();
        return text is ['{' or '[', .. var rest] && rest.TrimStart() is ['"' or '{' or ']' or '}', ..];
    }

    public static Sheet Open(Upload file, Encoding encoding)
    {
        ReadOnlyMemory<byte> utf8 = encoding is UTF8Encoding ? file.Content : Encoding.Convert(encoding, Encoding.UTF8, file.Content);
        utf8 = utf8.Span is [0xEF, 0xBB, 0xBF, ..] ? utf8[3..] : utf8;
        OrderedDictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);
        List<Range> records;
        try
        {
            records = Records(utf8.Span) ?? throw file.Refuse("it must hold one list of records, such as ACN-Data's _items.");
            foreach ((string name, _) in records.SelectMany(record => Fields(utf8[record])))
            {
                if (columns.Count < MostColumns)
                {
                    columns.TryAdd(name, columns.Count);
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw file.Refuse($"it is not valid JSON{(error is JsonException json ? $" at line {json.LineNumber + 1}" : "")}.");
        }

        Row headings = new(0, [.. columns.Keys.Select(name => new Cell(name))]);
        return new Sheet("", records.Select((record, index) => new Row(index + 1, Cells(utf8[record], columns))).Prepend(headings));
    }

    /// <summary>Where the objects of the document's one list lie; null if it has no list or several.</summary>
    private static List<Range>? Records(ReadOnlySpan<byte> utf8)
    {
        Utf8JsonReader reader = new(
            utf8, new JsonReaderOptions { AllowTrailingCommas = Lenient.AllowTrailingCommas, CommentHandling = Lenient.CommentHandling });
        List<Range> records = [];
        int lists = 0;
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.StartArray)
            {
                for (lists++; reader.Read() && reader.TokenType != JsonTokenType.EndArray;)
                {
                    (bool isRecord, int start) = (reader.TokenType == JsonTokenType.StartObject, (int)reader.TokenStartIndex);
                    reader.Skip();
                    if (isRecord)
                    {
                        records.Add(start..(int)reader.BytesConsumed);
                    }
                }
            }
            else if (reader.TokenType == JsonTokenType.StartObject && reader.CurrentDepth > 0)
            {
                reader.Skip();
            }
        }

        return lists == 1 ? records : null;
    }

    private static Cell[] Cells(ReadOnlyMemory<byte> record, OrderedDictionary<string, int> columns)
    {
        var cells = new Cell[columns.Count];
        Array.Fill(cells, Cell.Blank);
        foreach ((string name, Cell cell) in Fields(record))
        {
            if (columns.TryGetValue(name, out int column))
            {
                cells[column] = cell;
            }
        }

        return cells;
    }

    private static IEnumerable<(string Name, Cell Cell)> Fields(ReadOnlyMemory<byte> record)
    {
        using var document = JsonDocument.Parse(record, Lenient);
        foreach (JsonProperty member in document.RootElement.EnumerateObject())
        {
            // A driver may revise the request; the last revision counts.
            bool isInputs = member.Value.ValueKind == JsonValueKind.Array
                && member.Name.Equals("userInputs", StringComparison.OrdinalIgnoreCase);
            JsonProperty field = isInputs && member.Value.EnumerateArray().LastOrDefault() is { ValueKind: JsonValueKind.Object } latest
                ? latest.EnumerateObject().LastOrDefault(input => input.Name.Equals("kWhRequested", StringComparison.OrdinalIgnoreCase))
                : member;
            if (field.Value.ValueKind is JsonValueKind.String or JsonValueKind.Number)
            {
                bool isText = field.Value.ValueKind == JsonValueKind.String;
                yield return (field.Name, isText ? new Cell(field.Value.GetString()!.Trim()) : Cell.Of(field.Value.GetDouble()));
            }
        }
    }
}
