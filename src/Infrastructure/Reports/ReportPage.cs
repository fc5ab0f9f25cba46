namespace V2GService.Infrastructure.Reports;

/// <summary>One printable HTML file that loads nothing and runs nothing. Whatever is wrong comes before all else.</summary>
internal static class ReportPage
{
    /// <summary>The file carries it too, so that it holds when the file is opened from a disk or a mail.</summary>
    public const string ContentPolicy = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

    private static readonly Html Style = Html.Of($$"""
        body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 760px; margin: 2em auto; padding: 0 1em; }
        h1, p, li, dd, caption { overflow-wrap: anywhere; }
        h1 { font-size: 1.7em; margin-bottom: 0; }
        h1 + p { color: #555; margin-top: .2em; }
        h2 { font-size: 1.2em; margin-top: 1.6em; border-bottom: 1px solid #ccc; break-after: avoid; }
        .headline { font-size: 1.2em; font-weight: 600; }
        .faults { border: 2px solid #b3261e; padding: 0 1em; }
        .faults h2 { color: #b3261e; border: 0; margin: .7em 0 0; }
        .table { overflow-x: auto; margin: 1.2em 0; }
        table { border-collapse: collapse; width: 100%; font-size: .9em; font-variant-numeric: tabular-nums; }
        caption, figcaption { font-weight: 600; text-align: left; font-size: 1rem; break-after: avoid; }
        th, td { padding: .25em .5em; border-bottom: 1px solid #ddd; text-align: right; }
        th:first-child { text-align: left; padding-left: 0; min-width: 5em; overflow-wrap: anywhere; }
        tbody th { font-weight: 400; }
        dl { display: grid; grid-template-columns: minmax(7em, 1fr) 3fr; gap: .2em 1em; }
        dt { color: #555; }
        dd { margin: 0; }
        figure { margin: 1.2em 0; }
        figure, tr, li { break-inside: avoid; }
        figure > svg { width: 100%; height: auto; font-size: 12px; }
        .key { display: inline-block; margin-right: 1.2em; font-size: .9em; }
        @media screen and (max-width: 520px) { figure > svg { font-size: 19px; overflow: visible; } }
        @page { margin: 18mm; }
        @media print { html { font-size: 10pt; } body { font-size: 10pt; margin: 0; max-width: none; } .table { overflow: visible; } }
        """);

    /// <param name="title">What it is about.</param>
    /// <param name="subtitle">Where it comes from.</param>
    /// <param name="faults">What the reader must know before trusting the answer, the gravest first.</param>
    /// <param name="sections">The answer, and then what it rests on.</param>
    public static string Write(string title, string subtitle, IReadOnlyCollection<string> faults, params IEnumerable<Html> sections)
    {
        Html first = faults.Count == 0
            ? Html.Empty
            : Html.Of($"<div class='faults'>{Blocks.Section("Read this first", Blocks.List(faults))}</div>");
        return Html.Of($"""
            <!DOCTYPE html>
            <html lang='en'><head><meta charset='utf-8'><meta name='viewport' content='width=device-width, initial-scale=1'>
            <meta http-equiv='Content-Security-Policy' content='{ContentPolicy}'>
            <title>{title}</title><style>{Style}</style></head>
            <body><main><h1>{title}</h1><p>{subtitle}</p>
            {first}{sections}</main></body></html>
            """).ToString();
    }
}
