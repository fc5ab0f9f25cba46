using System.Text.Json;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>The lists of a JSON document as tables.</summary>
internal static class JsonSheet
{
    /// <summary>Every record gets a cell for each column, so ever new field names must not make ever more columns.</summary>
    private const int MostColumns = 200;

    /// <param name="file">The file.</param>
    /// <param name="root">The document.</param>
    /// <param name="isSeries">Whether a series is sought, which lies in the innermost list; records lie in the outermost.</param>
    public static List<Sheet> Open(Upload file, JsonElement root, bool isSeries)
    {
        try
        {
            List<Sheet> sheets = [.. Fitting(new JsonLists(root, !isSeries), isSeries).Select(list => Tabulate(list.Key, list.Value))];
            bool IsListed(string name) => sheets.Exists(sheet => name.StartsWith(sheet.Name + ".", StringComparison.Ordinal));

            IEnumerable<(string Name, Cell Cell)> outside = root.ValueKind == JsonValueKind.Object ? JsonFields.Of(root) : [];
            outside = outside.Where(field => !IsListed(field.Name));
            Row[] notes = [.. outside.Take(MostColumns).Select(field => new Row(0, [new Cell($"{field.Name}: {field.Cell.Text}")]))];
            return sheets.Count == 0
                ? throw file.Refuse(new NoList())
                : sheets.ConvertAll(sheet => sheet with { Format = "json", IsList = true, Notes = [.. notes, NoteOf(sheet.Name)] });
        }
        catch (InvalidOperationException)
        {
            // A text holds half of a character.
            throw file.Refuse(new InvalidJson(null));
        }
    }

    /// <summary>A list's name may give its unit, as watt_hours does.</summary>
    private static Row NoteOf(string path) => new(0, [new Cell(path.Split('.')[^1])]);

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
