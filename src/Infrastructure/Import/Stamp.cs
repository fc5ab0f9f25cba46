using System.Globalization;
using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import;

/// <summary>A date as written. In 03/04/2019 it is open which number is the day.</summary>
/// <param name="Year">With its century.</param>
/// <param name="Day">If it is open, the first number.</param>
/// <param name="Month">If it is open, the second.</param>
/// <param name="IsOpen">Whether the spelling leaves the order open.</param>
internal readonly record struct WrittenDate(int Year, int Day, int Month, bool IsOpen = false)
{
    /// <summary>Null if there is no such day.</summary>
    public DateTime? In(DateOrder order)
    {
        (int day, int month) = IsOpen && order == DateOrder.MonthFirst ? (Month, Day) : (Day, Month);
        return Year is >= Faults.FirstYear and <= Faults.LastYear && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(Year, month) ? new DateTime(Year, month, day) : null;
    }
}

/// <summary>A date, a time of day, or both, in any usual English, German or French spelling. Of "from - to", the first.</summary>
internal readonly partial record struct Stamp(WrittenDate? Date, TimeSpan? Time, TimeSpan? Offset)
{
    private static readonly string[][] Months =
    [
        ["jan"], ["feb", "fev"], ["mar", "mrz", "maer"], ["apr", "avr"], ["may", "mai"], ["jun", "juin"],
        ["jul", "juil"], ["aug", "aou"], ["sep"], ["oct", "okt"], ["nov"], ["dec", "dez"],
    ];

    /// <summary>Abbreviations that mean one offset wherever they are used. Any other leaves the time on the import's clock.</summary>
    private static readonly Dictionary<string, int> Zones = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Z"] = 0,
        ["UTC"] = 0,
        ["GMT"] = 0,
        ["CET"] = 1,
        ["MEZ"] = 1,
        ["CEST"] = 2,
        ["MESZ"] = 2,
        ["EST"] = -5,
        ["EDT"] = -4,
        ["MST"] = -7,
        ["MDT"] = -6,
        ["PST"] = -8,
        ["PDT"] = -7,
    };

    public static Stamp? Parse(string text)
    {
        if (text.Length is < 3 or > 100)
        {
            return null;
        }

        // RFC 1123, as in large JSON logs, has a quick exact parser.
        if (text.Length > 25 && DateTime.TryParseExact(text, "R", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime gmt))
        {
            return Valid(new WrittenDate(gmt.Year, gmt.Day, gmt.Month)) is { } gmtDay ? new Stamp(gmtDay, gmt.TimeOfDay, TimeSpan.Zero) : null;
        }

        if (text.Length >= 8 && char.IsAsciiDigit(text[4]) && char.IsAsciiDigit(text[5]) && Compact().Match(text) is { Success: true } compact)
        {
            WrittenDate day = new(Number(compact, "y"), Number(compact, "d"), Number(compact, "mo"));
            return day.In(default) is null ? null : !compact.Groups["h"].Success ? new Stamp(day, null, null) : WithClock(day, compact, text[compact.Length..], offsetFirst: true);
        }

        Match clock = Clock().Match(text);
        string before = (clock.Success ? text[..clock.Index] : text).TrimEnd('T', ' ', ',', '-', '_', '\u00A0');
        WrittenDate? date = before.Length == 0 ? null : ParseDate(before, wholeText: true);
        return before.Length > 0 && date is null ? null
            : clock.Success ? WithClock(date, clock, text[(clock.Index + clock.Length)..], offsetFirst: date is not null && (clock.Groups["s"].Success || YearFirst().IsMatch(before)))
            : date is null ? null
            : new Stamp(date, null, null);
    }

    /// <summary>A number in a time column: Excel's days since 1900, or Unix seconds or milliseconds.</summary>
    public static Stamp? FromNumber(double number)
    {
        DateTime? time = number switch
        {
            > 30_000 and < 80_000 => new DateTime(1899, 12, 30).AddSeconds(Math.Round(number * 86_400)),
            > 5e8 and < 5e9 => DateTime.UnixEpoch.AddSeconds(number),
            > 5e11 and < 5e12 => DateTime.UnixEpoch.AddMilliseconds(number),
            _ => null,
        };
        return time is { } at ? new Stamp(new WrittenDate(at.Year, at.Day, at.Month), at.TimeOfDay, number > 80_000 ? TimeSpan.Zero : null) : null;
    }

    /// <param name="text">A date, or with wholeText off, any text that has one in figures.</param>
    /// <param name="wholeText">Whether nothing else but a weekday may be there.</param>
    public static WrittenDate? ParseDate(string text, bool wholeText)
    {
        if (Figures().Match(text) is { Success: true } figures)
        {
            (int a, int b, int c) = (Number(figures, "a"), Number(figures, "b"), Number(figures, "c"));
            return wholeText && (figures.Index + figures.Length < text.TrimEnd('.').Length || !Weekday().IsMatch(text.AsSpan(0, figures.Index))) ? null
                : figures.Groups["a"].Length == 4 ? Valid(new WrittenDate(a, c, b))
                : figures.Groups["c"].Length is 2 or 4 ? Valid(new WrittenDate(WithCentury(c), a, b, IsOpen: (figures.Groups["mark"].Value != "." || b > 12) && a != b))
                : null;
        }

        Match named = wholeText && text.AsSpan().ContainsAnyInRange('0', '9') ? Named().Match(Heading.Plain(text)) : Match.Empty;
        int month = named.Success ? Array.FindIndex(Months, names => Array.Exists(names, name => named.Groups["name"].Value.StartsWith(name, StringComparison.Ordinal))) + 1 : 0;
        return month > 0 ? Valid(new WrittenDate(WithCentury(Number(named, "y")), Number(named, "d"), month)) : null;
    }

    private static WrittenDate? Valid(WrittenDate date) => (date.In(DateOrder.DayFirst) ?? date.In(DateOrder.MonthFirst)) is null ? null : date;

    private static int WithCentury(int year) => year >= 100 ? year : year + (year < 70 ? 2000 : 1900);

    private static int Number(Match match, string group) => match.Groups[group] is { Success: true } found ? int.Parse(found.ValueSpan, CultureInfo.InvariantCulture) : 0;

    /// <summary>After a time, -07:00 is an offset in the ISO spellings and otherwise the end of a range.</summary>
    private static Stamp? WithClock(WrittenDate? date, Match clock, string rest, bool offsetFirst)
    {
        (int hour, int minute, int second) = (Number(clock, "h"), Number(clock, "mi"), Number(clock, "s"));
        if (clock.Groups["half"] is { Success: true } half && hour <= 12)
        {
            hour = (hour % 12) + (half.Value[0] is 'p' or 'P' ? 12 : 0);
        }

        Match tail = rest.Length == 0 ? Match.Empty : Tail().Match(rest);
        if (minute > 59 || second > 59 || (hour * 3600) + (minute * 60) + second > 86_400 || (rest.Length > 0 && !tail.Success))
        {
            return null;
        }

        TimeSpan? offset = Zones.TryGetValue(tail.Groups["zone"].Value, out int hours) ? TimeSpan.FromHours(hours) : null;
        if (tail.Groups["sign"] is { Success: true } sign && (offsetFirst || offset is not null || sign.Value == "+"))
        {
            offset = new TimeSpan(Number(tail, "oh"), Number(tail, "om"), 0) * (sign.Value == "+" ? 1 : -1);
        }

        return offset?.Duration() > TimeSpan.FromHours(14) ? null : new Stamp(date, new TimeSpan(hour, minute, second), offset);
    }

    [GeneratedRegex(@"^(?<y>(19|20|21)[0-9]{2})(?<mo>[01][0-9])(?<d>[0-3][0-9])([T _]?(?<h>[0-2][0-9]):?(?<mi>[0-5][0-9]):?(?<s>[0-5][0-9])?(?![0-9])|$)", RegexOptions.ExplicitCapture)]
    private static partial Regex Compact();

    [GeneratedRegex(@"(?<![0-9:])(?<h>[0-9]{1,2})([:h](?<mi>[0-9]{2})(:(?<s>[0-9]{2})([.,][0-9]+)?)?(\s*(?<half>[ap])\.?m\.?)?|\s*(?<half>[ap])m\b)", RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Clock();

    [GeneratedRegex(@"^\s*(uhr)?\s*(?<zone>[a-z]{1,4}\b)?\s*((?<sign>[+-])(?<oh>[0-9]{1,2}):?(?<om>[0-9]{2})?)?\s*(([-–/(\[]|to\b|bis\b|à).*)?$", RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Tail();

    [GeneratedRegex(@"(?<![0-9])(?<a>[0-9]{4}|[0-9]{1,2})(?<mark>[./-]) ?(?<b>[0-9]{1,2})\k<mark> ?(?<c>[0-9]{1,4})(?![0-9])", RegexOptions.ExplicitCapture)]
    private static partial Regex Figures();

    [GeneratedRegex(@"^(\p{L}{2,10}\.?,? )?$")]
    private static partial Regex Weekday();

    [GeneratedRegex("^[0-9]{4}")]
    private static partial Regex YearFirst();

    [GeneratedRegex(
        @"^([a-z]{2,10}\.?,? )??((?<d>[0-9]{1,2})(st|nd|rd|th|er)?\.?[ /-]?(?<name>[a-z]{3,9})\.?|(?<name>[a-z]{3,9})\.?[ /-](?<d>[0-9]{1,2})(st|nd|rd|th)?\b),?[ /-]?(?<y>[0-9]{4}|[0-9]{2})( at| um| a)?$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Named();
}
