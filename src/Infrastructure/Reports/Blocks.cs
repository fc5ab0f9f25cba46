namespace V2GService.Infrastructure.Reports;

/// <summary>The pieces that any report is made of.</summary>
internal static class Blocks
{
    /// <summary>About half a page. A lot can have a row or a warning for each of thousands of vehicles.</summary>
    public const int MostListed = 25;

    public static Html Section(string heading, params IEnumerable<Html> parts) =>
        Html.Of($"<section><h2>{heading}</h2>{parts}</section>\n");

    public static Html Headline(string text) => Html.Of($"<p class='headline'>{text}</p>\n");

    public static Html Paragraph(string text) => Html.Of($"<p>{text}</p>\n");

    public static Html List(IReadOnlyCollection<string> items) => items.Count == 0
        ? Html.Empty
        : Html.Of($"<ul>{items.Take(MostListed).Select(item => Html.Of($"<li>{item}</li>"))}</ul>{Rest(items.Count - MostListed)}\n");

    /// <summary>Pairs of a label and its value. One with no value is left out.</summary>
    public static Html Facts(params IEnumerable<(string Label, string? Value)> facts)
    {
        IEnumerable<Html> known = facts.Where(fact => fact.Value is not null)
            .Select(fact => Html.Of($"<dt>{fact.Label}</dt><dd>{fact.Value!}</dd>"));
        return Html.Of($"<dl>{known}</dl>\n");
    }

    /// <summary>Each row begins with its own heading.</summary>
    public static Html Table(string caption, IEnumerable<string> headings, IEnumerable<string[]> rows, int most = int.MaxValue)
    {
        static Html Row(string[] cells) =>
            Html.Of($"<tr><th scope='row'>{cells[0]}</th>{cells.Skip(1).Select(cell => Html.Of($"<td>{cell}</td>"))}</tr>\n");

        string[][] all = [.. rows];
        IEnumerable<Html> head = headings.Select(heading => Html.Of($"<th scope='col'>{heading}</th>"));
        return all.Length == 0 ? Html.Empty : Html.Of($"""
            <div class='table' tabindex='0'><table><caption>{caption}</caption><thead><tr>{head}</tr></thead>
            <tbody>{all.Take(most).Select(Row)}</tbody></table></div>{Rest(all.Length - most)}
            """);
    }

    private static Html Rest(int count) => count > 0 ? Paragraph($"And {Words.Number(count, 0)} more.") : Html.Empty;
}
