using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>Chooses rows by what their cells hold, as in Name=N.Y.C., Register=Day|Night or Meter=7;Channel=E*.</summary>
internal sealed class RowFilter
{
    private readonly Dictionary<Column, HashSet<string>> _wanted = [];

    public RowFilter(Table table, string conditions, string part)
    {
        foreach ((string heading, string values) in Split(conditions, part))
        {
            Column column = table.Named(heading, part);
            string[] present = [.. table.Rows.Select(row => row[column.Index].Text).Distinct()];
            _wanted.TryAdd(column, []);
            foreach (string value in Alternatives(values, present))
            {
                string[] matching = Matching(value, present);
                _wanted[column].UnionWith(matching.Length > 0 ? matching : throw table.File.Refuse(
                    new NoSuchRows(part, column.Heading, value, present)));
            }
        }
    }

    public bool Keeps(Row row) => _wanted.All(entry => entry.Value.Contains(row[entry.Key.Index].Text));

    /// <summary>Which of the chosen series a row belongs to.</summary>
    public string KeyOf(Row row) => string.Join(" / ", _wanted.Keys.Select(column => row[column.Index].Text));

    public IEnumerable<(Heading Heading, HashSet<string> Values)> Conditions => _wanted.Select(entry => (entry.Key.Heading, entry.Value));

    /// <summary>A semicolon with no equals sign after it is part of a value.</summary>
    public static List<(string Heading, string Values)> Split(string conditions, string part)
    {
        List<(string Heading, string Values)> found = [];
        foreach (string piece in conditions.Split(';'))
        {
            if (piece.Split('=', 2) is [var heading, var values])
            {
                found.Add((heading, values));
            }
            else if (found is [.., var last])
            {
                found[^1] = (last.Heading, $"{last.Values};{piece}");
            }
            else
            {
                throw new ObstacleException(new MalformedFilter(part, conditions));
            }
        }

        return found;
    }

    private static string[] Alternatives(string values, string[] present) => Matching(values.Trim(), present).Length > 0
        ? [values.Trim()]
        : values.Split(values.Contains('|') ? '|' : ',', StringSplitOptions.TrimEntries);

    /// <summary>The value itself; or else those that begin with it, as whole words or up to a star.</summary>
    private static string[] Matching(string value, string[] present)
    {
        string[] same = Array.FindAll(present, text => text.Equals(value, StringComparison.OrdinalIgnoreCase));
        string start = value is [.. var stem, '*'] ? stem : value + " ";
        return same.Length > 0 ? same : Array.FindAll(present, text => text.StartsWith(start, StringComparison.OrdinalIgnoreCase));
    }
}
