namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>Splits text into rows and cells as RFC 4180 does, in linear time however its quotes are damaged.</summary>
internal sealed class SeparatedRows(string text, char separator)
{
    private readonly List<Cell> _cells = [];
    private int _at;
    private int _line = 1;

    /// <summary>Once a search for a closing quote has reached the end, no later one is made.</summary>
    private bool _quotesClose = true;

    public static IEnumerable<Row> Of(string text, char separator)
    {
        SeparatedRows rows = new(text, separator);
        while (rows._at < text.Length)
        {
            Row row = rows.NextRow();
            if (Array.Exists(row.Cells, cell => cell.Text.Length > 0))
            {
                yield return row;
            }
        }
    }

    private Row NextRow()
    {
        _cells.Clear();
        do
        {
            _cells.Add(new Cell(NextCell().Trim().Trim('\uFEFF', '\u001A', '\u200B')));
        }
        while (Skip(separator));
        Skip('\r');
        Skip('\n');
        return new Row(_line++, [.. _cells]);
    }

    private string NextCell()
    {
        while (_at < text.Length && text[_at] == ' ' && separator != ' ')
        {
            _at++;
        }

        string quoted = _at < text.Length && text[_at] == '"' && _quotesClose ? Quoted() : "";
        int length = text.AsSpan(_at).IndexOfAny(separator, '\r', '\n');
        string rest = text.Substring(_at, length < 0 ? text.Length - _at : length);
        _at += rest.Length;

        // Exports write ="0123" to keep a spreadsheet from making a number of it.
        return quoted + (rest is ['=', '"', .. var kept, '"'] ? kept : rest);
    }

    private string Quoted()
    {
        int close = text.IndexOf('"', _at + 1);
        while (close >= 0 && close + 1 < text.Length && text[close + 1] == '"')
        {
            close = text.IndexOf('"', close + 2);
        }

        if (close < 0)
        {
            _quotesClose = false;
            return "";
        }

        string inside = text[(_at + 1)..close];
        _line += inside.AsSpan().Count('\n');
        _at = close + 1;
        return inside.Replace("\"\"", "\"");
    }

    private bool Skip(char mark)
    {
        bool found = _at < text.Length && text[_at] == mark;
        _at += found ? 1 : 0;
        return found;
    }
}
