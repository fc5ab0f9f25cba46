using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>Tells headings from the titles above them and the data below.</summary>
internal static class HeadingRows
{
    /// <summary>How much of a sheet is searched for headings, so that a file with none is refused quickly.</summary>
    public const int RowsJudged = MostTitleRows + RowsToData;

    /// <summary>Data follows its headings within this many rows; units or notes may come between.</summary>
    public const int RowsToData = 3;

    private const int MostTitleRows = 60;

    /// <summary>More than a row can have cells, so that one known name outweighs any width.</summary>
    private const int KnownNameScore = 1000;

    public static bool HasData(Row row) => Array.Exists(row.Cells, Numeral.IsNumber) || Array.Exists(row.Cells, Cell.IsStamp);

    /// <summary>Of the rows of text that have data soon after, the one with the most known names, and then the most cells.</summary>
    public static int? Find(List<Row> head, TableQuery query)
    {
        bool IsRecord(Row row) => HasData(row) || (!query.IsSeries && Array.Exists(row.Cells, Answers.IsAmperes));

        (int? At, int Score) best = (null, -1);
        for (int at = 0; at < Math.Min(head.Count, MostTitleRows); at++)
        {
            Cell[] filled = [.. head[at].Cells.Take(Table.MostColumns).Where(cell => cell.Text.Length > 0)];
            bool isText = filled.Length > 0 && head[at].Cells.Length > 1 && !filled.Any(Cell.IsData);
            bool isLast = at + 1 == head.Count && best.At is null;
            if (isText && (isLast || head.Skip(at + 1).Take(RowsToData).Any(IsRecord)))
            {
                int score = query.IsSeries && HeadsPreamble(head, at) ? 0 : Score(filled, query);
                best = score > best.Score ? (at, score) : best;
            }
        }

        return best.At;
    }

    /// <summary>The first row's names, with the units that a row below it may have; and how many rows that takes.</summary>
    public static (string[] Headings, int Rows) Read(List<Row> rows)
    {
        static bool IsUnit(Cell cell) => new Heading(cell.Text) is { Unit: not null, Words.Count: 0 };

        List<Row> below = [.. rows.Skip(1).Take(RowsToData - 1).TakeWhile(row => !HasData(row))];
        int units = below.FindIndex(row => row.Cells.Take(Table.MostColumns).Any(IsUnit));
        return ([.. rows[0].Cells.Select((cell, i) => $"{cell.Text} {(units < 0 ? "" : below[units][i].Text)}".Trim())], units + 2);
    }

    /// <summary>Whether a row heads only a record or two about the meter, before the headings of the series itself.</summary>
    private static bool HeadsPreamble(List<Row> head, int at)
    {
        bool HeadsTimes(Row row) =>
            row[0].Text != head[at][0].Text && row.Cells.Length > 1 && !HasData(row) && new Heading(row[0].Text).Has(Vocabulary.Time);
        return head.Skip(at + 1).Take(RowsToData).SkipWhile(row => !HasData(row)).Any(HeadsTimes);
    }

    /// <summary>Words that only describe the columns, such as their kind or unit, repeat from one to the next.</summary>
    private static int Score(Cell[] filled, TableQuery query)
    {
        bool IsKnown(Heading heading) => query.Roles.Any(role => role.Rank(heading) is not null)
            || heading.Text.Equals(query.Column, StringComparison.OrdinalIgnoreCase);

        Cell[] distinct = [.. filled.Distinct()];
        int known = distinct.Length > 1 ? distinct.Count(cell => IsKnown(new Heading(cell.Text))) : 0;
        return (KnownNameScore * known) + distinct.Length;
    }
}
