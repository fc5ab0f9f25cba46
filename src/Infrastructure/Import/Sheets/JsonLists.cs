using System.Text.Json;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>One record of a JSON list. Its fields are read afresh each time.</summary>
/// <param name="Fields">Its own.</param>
/// <param name="Inherited">Those of the records that hold its list, such as a meter's name and unit.</param>
internal sealed record JsonRecord(IEnumerable<(string Name, Cell Cell)> Fields, (string Name, Cell Cell)[] Inherited);

/// <summary>Finds the lists of a JSON document at any depth: of records, of pairs, of values by time, or of columns side by side.</summary>
internal sealed class JsonLists
{
    private const int MostLists = 50, MostInherited = 20, MostSideBySide = 200;

    /// <summary>A list may be sent inside a string, down to a path of this many characters.</summary>
    private const int LongestQuotedPath = 100;

    private readonly bool _outermostOnly;

    /// <param name="root">The document.</param>
    /// <param name="outermostOnly">Whether lists within a record that has a time are details of it, as in a charging log.</param>
    public JsonLists(JsonElement root, bool outermostOnly)
    {
        _outermostOnly = outermostOnly;
        Visit(root, "", []);
    }

    public OrderedDictionary<string, List<JsonRecord>> ByPath { get; } = [];

    public static bool HasTime(IEnumerable<(string Name, Cell Cell)> fields) => fields.Any(field => IsTime(field.Cell));

    private static bool IsTime(Cell cell) =>
        cell.Number is { } number ? Stamp.FromNumber(number)?.Offset is not null : Stamp.Parse(cell.Text) is not null;

    private static bool IsNested(JsonElement value) => value.ValueKind is JsonValueKind.Object or JsonValueKind.Array;

    private static bool IsColumn(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array && value.GetArrayLength() > 0 && !IsNested(value[0]);

    private void Visit(JsonElement element, string path, (string, Cell)[] inherited)
    {
        if (element.ValueKind == JsonValueKind.Array)
        {
            VisitList(element, path, inherited);
        }
        else if (element.ValueKind == JsonValueKind.Object)
        {
            VisitObject(element, path, inherited);
        }
    }

    private void VisitList(JsonElement list, string path, (string, Cell)[] inherited)
    {
        List<JsonRecord> records = ListAt(path);
        bool? isOutermost = null;
        foreach (JsonElement item in list.EnumerateArray().Where(IsNested))
        {
            IEnumerable<(string Name, Cell Cell)> fields = JsonFields.Of(item);
            records.Add(new JsonRecord(fields, inherited));
            isOutermost ??= _outermostOnly && fields.Count(field => IsTime(field.Cell)) > 1;
            if (isOutermost == false && item.ValueKind == JsonValueKind.Object && item.EnumerateObject().Any(each => IsNested(each.Value)))
            {
                VisitObject(item, path + "[]", [.. fields.Where(field => !IsTime(field.Cell)).Concat(inherited).Take(MostInherited)]);
            }
        }
    }

    private void VisitObject(JsonElement element, string path, (string, Cell)[] inherited)
    {
        JsonProperty[] members = [.. element.EnumerateObject()];
        if (members.Length > 1 && members.Take(2).All(member => Stamp.Parse(member.Name)?.Time is not null))
        {
            ListAt(path).AddRange(members.Select(
                member => new JsonRecord(JsonFields.Of(member.Value).Prepend(("time", new Cell(member.Name))), inherited)));
            return;
        }

        AddSideBySide([.. members.Where(member => IsColumn(member.Value)).Take(MostSideBySide)], path, inherited);
        foreach (JsonProperty member in members)
        {
            JsonElement value = path.Length < LongestQuotedPath ? JsonText.Unquoted(member.Value) : member.Value;
            if (IsNested(value))
            {
                Visit(value, JsonFields.Join(path, member.Name is "" ? "_" : member.Name), inherited);
            }
        }
    }

    private void AddSideBySide(JsonProperty[] lists, string path, (string, Cell)[] inherited)
    {
        int length = lists.Select(list => list.Value.GetArrayLength()).DefaultIfEmpty().Max();
        IEnumerable<JsonProperty> full = lists.Where(list => list.Value.GetArrayLength() == length);
        (string Name, JsonElement[] Values)[] columns = [.. full.Select(list => (list.Name, list.Value.EnumerateArray().ToArray()))];
        if (columns.Length > 1)
        {
            ListAt(path).AddRange(Enumerable.Range(0, length).Select(row => new JsonRecord(
                columns.Select(column => (column.Name, JsonFields.CellOf(column.Values[row]) ?? Cell.Blank)), inherited)));
        }
    }

    /// <summary>Past the most lists, one that is kept nowhere.</summary>
    private List<JsonRecord> ListAt(string path) =>
        ByPath.TryGetValue(path, out List<JsonRecord>? list) ? list : ByPath.Count < MostLists ? ByPath[path] = [] : [];
}
