using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>Chooses the column for a role.</summary>
internal static class ColumnChoice
{
    /// <summary>
    /// The best column for a role: the one named, else the best rank, and within that a plain name before a qualified one.
    /// </summary>
    public static Column? Choose(this Table table, ColumnRole role, string? named, Func<Column, bool> fits, bool firstOnTie = false)
    {
        if (named is not null)
        {
            return table.Named(named, role.Part);
        }

        Column[] best = table.Best(role, fits);
        return best.Length <= 1 || firstOnTie ? best.FirstOrDefault() : throw table.Ambiguous(role, best);
    }

    /// <summary>All columns that are equally good for a role.</summary>
    public static Column[] Best(this Table table, ColumnRole role, Func<Column, bool> fits)
    {
        IEnumerable<Column> candidates = table.Columns.Where(column => role.Rank(column.Heading) is not null && fits(column));
        Column[] best = candidates.GroupBy(column => role.Rank(column.Heading)).MinBy(group => group.Key)?.ToArray() ?? [];
        bool AllHave(string word) => Array.TrueForAll(best, column => column.Heading.Words.Contains(word));
        string[] shared = [.. best.Take(1).SelectMany(column => column.Heading.Words).Where(AllHave)];
        return best.Prefer(column => !table.IsNested(column)).Prefer(column => !Vocabulary.IsQualified(column.Heading, shared));
    }

    public static ObstacleException Ambiguous(this Table table, ColumnRole role, Column[] rivals) =>
        table.Refuse(new RivalColumns(role, Array.ConvertAll(rivals, column => column.Heading)));

    public static ObstacleException Lacks(this Table table, ColumnRole role) => table.Refuse(new ColumnLacking(role));
}
