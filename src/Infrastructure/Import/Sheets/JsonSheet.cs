using System.Text;
using System.Text.Json;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>The lists of a JSON document as tables.</summary>
internal static class JsonSheet
{
    /// <summary>Every record gets a cell for each column, so ever new field names must not make ever more columns.</summary>
    private const int MostColumns = 200;

    /// <summary>Enough to see past the white space and comments before the first two marks.</summary>
    private const int HeadChars = 1000;

    public static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static bool IsJson(Upload file, Encoding encoding)
    {
        using StreamReader reader = new(new MemoryStream(file.Content), encoding);
        char[] head = new char[HeadChars];
        string text = new string(head, 0, reader.ReadBlock(head)).TrimStart();
        while (text.StartsWith("//", StringComparison.Ordinal))
        {
            text = text.Split('\n', 2) is [_, var below] ? below.TrimStart() : "";
        }

        // A name and a colon are what is left of an object that has lost its first character.
        bool isCutShort = text.Split('"', 3) is ["", _, [':', ..]];
        return isCutShort || (text is ['{' or '[', .. var rest] && rest.TrimStart() is ['"' or '{' or '[' or ']' or '}', ..]);
    }

    /// <param name="file">The file.</param>
    /// <param name="encoding">Its encoding.</param>
    /// <param name="isSeries">Whether a series is sought, which lies in the innermost list; records lie in the outermost.</param>
    public static List<Sheet> Open(Upload file, Encoding encoding, bool isSeries)
    {
        ReadOnlyMemory<byte> utf8 = encoding is UTF8Encoding ? file.Content : Encoding.Convert(encoding, Encoding.UTF8, file.Content);
        utf8 = utf8.Span is [0xEF, 0xBB, 0xBF, ..] ? utf8[3..] : utf8;
        try
        {
            // The rows are read later, so the document is left to the garbage collector.
            JsonElement root = JsonDocument.Parse(utf8, Lenient).RootElement;
            IEnumerable<(string Name, Cell Cell)> outside = root.ValueKind == JsonValueKind.Object ? JsonFields.Of(root) : [];
            Row[] notes = [.. outside.Take(MostColumns).Select(field => new Row(0, [new Cell($"{field.Name}: {field.Cell.Text}")]))];
            List<Sheet> sheets = [.. Fitting(new JsonLists(root, !isSeries), isSeries).Select(list => Tabulate(list.Key, list.Value))];
            return sheets.Count == 0
                ? throw file.Refuse(new NoList())
                : sheets.ConvertAll(sheet => sheet with { Format = "json", Encoding = encoding.WebName, Notes = notes });
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw file.Refuse(new InvalidJson((error as JsonException)?.LineNumber + 1));
        }
    }

    /// <summary>The lists that have times, if any has. A list that holds a longer one is only its wrapping.</summary>
    private static IEnumerable<KeyValuePair<string, List<JsonRecord>>> Fitting(JsonLists found, bool isSeries)
    {
        KeyValuePair<string, List<JsonRecord>>[] lists = [.. found.ByPath.Where(list => list.Value.Count > 0)];
        lists = lists.Prefer(list => JsonLists.HasTime(list.Value[0].Fields));
        static bool Holds(string outer, string inner) => inner.StartsWith(outer + "[]", StringComparison.Ordinal);
        return isSeries
            ? lists.Where(list => !lists.Any(inner => Holds(list.Key, inner.Key) && inner.Value.Count > list.Value.Count))
            : lists.Where(list => !lists.Any(outer => Holds(outer.Key, list.Key)));
    }

    private static Sheet Tabulate(string path, List<JsonRecord> records)
    {
        OrderedDictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);
        foreach ((string name, _) in records.SelectMany(record => record.Fields.Concat(record.Inherited)))
        {
            if (columns.Count < MostColumns)
            {
                columns.TryAdd(name, columns.Count);
            }
        }

        Row headings = new(0, [.. columns.Keys.Select(name => new Cell(name))]);
        return new Sheet(path, records.Select((record, index) => new Row(index + 1, Cells(record, columns))).Prepend(headings));
    }

    /// <summary>A record's own field replaces an inherited one of the same name.</summary>
    private static Cell[] Cells(JsonRecord record, OrderedDictionary<string, int> columns)
    {
        var cells = new Cell[columns.Count];
        Array.Fill(cells, Cell.Blank);
        foreach ((string name, Cell cell) in record.Inherited.Concat(record.Fields))
        {
            if (columns.TryGetValue(name, out int column))
            {
                cells[column] = cell;
            }
        }

        return cells;
    }
}
