using System.Globalization;
using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>A date, a time of day, or both, in any usual English, German or French spelling. Of "from - to", the first.</summary>
internal readonly partial record struct Stamp(WrittenDate? Date, TimeSpan? Time, TimeSpan? Offset, string? Zone = null)
{
    /// <summary>From "6am" to a range with its zone. Other text is spared the patterns.</summary>
    private const int ShortestText = 3, LongestText = 100;

    /// <summary>Text must be this long to be worth trying as RFC 1123, or as yyyyMMdd.</summary>
    private const int ShortestRfc1123 = 26, ShortestCompact = 8;

    /// <summary>Numbers that are times, from the 1980s to the 2100s. The ranges do not overlap, so each shows its unit.</summary>
    private const double LeastExcelDay = 30_000, MostExcelDay = 80_000;
    private const double LeastUnixSecond = 5e8, MostUnixSecond = 5e9, LeastUnixMillisecond = 5e11, MostUnixMillisecond = 5e12;

    private const int LongestMonth = 31;

    /// <summary>No clock on Earth is further from UTC.</summary>
    private static readonly TimeSpan LargestOffset = TimeSpan.FromHours(14);

    private static readonly DateTime ExcelEpoch = new(1899, 12, 30);

    private static readonly string[][] Months =
    [
        ["jan"], ["feb", "fev"], ["mar", "mrz", "maer"], ["apr", "avr"], ["may", "mai"], ["jun", "juin"],
        ["jul", "juil"], ["aug", "aou"], ["sep"], ["oct", "okt"], ["nov"], ["dec", "dez"],
    ];

    public static Stamp? Parse(string text)
    {
        if (text.Length is < ShortestText or > LongestText)
        {
            return null;
        }

        // RFC 1123, as in large JSON logs, has a quick exact parser.
        if (text.Length >= ShortestRfc1123
            && DateTime.TryParseExact(text, "R", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime gmt))
        {
            return Valid(new WrittenDate(gmt.Year, gmt.Day, gmt.Month)) is { } gmtDay
                ? new Stamp(gmtDay, gmt.TimeOfDay, TimeSpan.Zero)
                : null;
        }

        bool mayBeCompact = text.Length >= ShortestCompact && char.IsAsciiDigit(text[4]) && char.IsAsciiDigit(text[5]);
        if (mayBeCompact && Compact().Match(text) is { Success: true } compact)
        {
            WrittenDate day = new(Number(compact, "y"), Number(compact, "d"), Number(compact, "mo"));
            return day.In(default) is null ? null
                : !compact.Groups["h"].Success ? new Stamp(day, null, null)
                : WithClock(day, compact, text[compact.Length..], offsetFirst: true);
        }

        Match clock = Clock().Match(text);
        string before = (clock.Success ? text[..clock.Index] : text).TrimEnd('T', ' ', ',', '-', '_', '\u00A0');
        WrittenDate? date = before.Length == 0 ? null : ParseDate(before, wholeText: true) ?? WithNoYear(before, clock.Success);
        if (date is null && (before.Length > 0 || !clock.Success))
        {
            return null;
        }

        if (!clock.Success)
        {
            return new Stamp(date, null, null);
        }

        bool isoSpelling = date is not null && (clock.Groups["s"].Success || YearFirst().IsMatch(before));
        return WithClock(date, clock, text[(clock.Index + clock.Length)..], offsetFirst: isoSpelling);
    }

    /// <summary>The first date in figures within any text, as it is written there.</summary>
    public static string? DateWithin(string text) => ParseDate(text, wholeText: false) is null ? null : Figures().Match(text).Value;

    /// <summary>Of "from - to", the second. Null if the text is no range.</summary>
    public static Stamp? EndOfRange(string text) =>
        text.Length <= LongestText && RangeMark().Match(text) is { Success: true } mark ? Parse(text[(mark.Index + mark.Length)..]) : null;

    /// <summary>A number in a time column: Excel's days since 1900, or Unix seconds or milliseconds.</summary>
    public static Stamp? FromNumber(double number)
    {
        DateTime? time = number switch
        {
            > LeastExcelDay and < MostExcelDay => ExcelEpoch.AddSeconds(Math.Round(number * TimeSpan.SecondsPerDay)),
            > LeastUnixSecond and < MostUnixSecond => DateTime.UnixEpoch.AddSeconds(number),
            > LeastUnixMillisecond and < MostUnixMillisecond => DateTime.UnixEpoch.AddMilliseconds(number),
            _ => null,
        };
        TimeSpan? offset = number > MostExcelDay ? TimeSpan.Zero : null;
        return time is { } at ? new Stamp(new WrittenDate(at.Year, at.Day, at.Month), at.TimeOfDay, offset) : null;
    }

    /// <param name="text">A date, or with wholeText off, any text that has one in figures.</param>
    /// <param name="wholeText">Whether nothing else but a weekday may be there.</param>
    public static WrittenDate? ParseDate(string text, bool wholeText)
    {
        if (Figures().Match(text) is { Success: true } figures)
        {
            (int a, int b, int c) = (Number(figures, "a"), Number(figures, "b"), Number(figures, "c"));
            if (wholeText && (figures.Index + figures.Length < text.TrimEnd('.').Length || !Weekday().IsMatch(text[..figures.Index])))
            {
                return null;
            }

            // With points between the figures, the day comes first wherever it can.
            bool isOpen = (figures.Groups["mark"].Value != "." || b > Months.Length) && a != b;
            Group year = figures.Groups["a"].Length == 4 ? figures.Groups["a"] : figures.Groups["c"];
            YearSpelling spelling = year.Value is ['0', '0', _, _] ? YearSpelling.Padded
                : figures.Groups["a"].Length == 2 && year.Length <= 2 ? YearSpelling.Short
                : YearSpelling.Written;

            // With other marks, such figures are more likely an id or a version.
            if (spelling == YearSpelling.Short && (a > LongestMonth || year.Length == 1) && figures.Groups["mark"].Value == "/")
            {
                return Valid(new WrittenDate(WrittenDate.WithCentury(a), c, b) { Spelling = YearSpelling.ShortAndFirst });
            }

            WrittenDate date = year.Name == "a" ? new(WrittenDate.WithCentury(a), c, b) : new(WrittenDate.WithCentury(c), a, b, isOpen);
            return year.Length is 2 or 4 ? Valid(date with { Spelling = spelling }) : null;
        }

        Match named = wholeText && text.AsSpan().ContainsAnyInRange('0', '9') ? Named().Match(Letters.Plain(text)) : Match.Empty;
        int month = named.Success ? MonthOf(named.Groups["name"].Value) : 0;
        return month > 0 ? Valid(new WrittenDate(WrittenDate.WithCentury(Number(named, "y")), Number(named, "d"), month)) : null;
    }

    /// <summary>With no time after it, only spellings that could hardly be a name or a range: 01/17, 17.01. and 17 Jan.</summary>
    private static WrittenDate? WithNoYear(string text, bool hasClock)
    {
        const int Abbreviated = 3;
        Match match = DayAndMonth().Match(text);
        if (match.Groups["name"] is { Success: true } name)
        {
            int month = hasClock || name.Length == Abbreviated ? MonthOf(Letters.Plain(name.Value)) : 0;
            return Valid(WrittenDate.WithNoYear(Number(match, "a"), month, isOpen: false));
        }

        (int a, int b) = (Number(match, "a"), Number(match, "b"));
        bool isPlain = hasClock || text is [_, _, '/', _, _] or [_, _, '.', _, _, '.'];
        return match.Success && isPlain ? Valid(WrittenDate.WithNoYear(a, b, isOpen: a != b && !text.Contains('.'))) : null;
    }

    /// <summary>From 1; 0 if the word is no month.</summary>
    private static int MonthOf(string word) =>
        Array.FindIndex(Months, names => Array.Exists(names, name => word.StartsWith(name, StringComparison.Ordinal))) + 1;

    private static WrittenDate? Valid(WrittenDate date) =>
        (date.In(DateOrder.DayFirst) ?? date.In(DateOrder.MonthFirst)) is null ? null : date;

    private static int Number(Match match, string group) =>
        match.Groups[group] is { Success: true } found ? int.Parse(found.ValueSpan, CultureInfo.InvariantCulture) : 0;

    /// <summary>After a time, -07:00 is an offset in the ISO spellings and otherwise the end of a range.</summary>
    private static Stamp? WithClock(WrittenDate? date, Match clock, string rest, bool offsetFirst)
    {
        (int hour, int minute, int second) = (Number(clock, "h"), Number(clock, "mi"), Number(clock, "s"));
        if (clock.Groups["half"] is { Success: true } half && hour <= 12)
        {
            hour = (hour % 12) + (half.Value[0] is 'p' or 'P' ? 12 : 0);
        }

        Match tail = rest.Length == 0 ? Match.Empty : Tail().Match(rest);
        bool isTime = minute < TimeSpan.MinutesPerHour && second < TimeSpan.SecondsPerMinute
            && new TimeSpan(hour, minute, second) <= TimeSpan.FromDays(1);
        if (!isTime || (rest.Length > 0 && !tail.Success))
        {
            return null;
        }

        string? zone = tail.Groups["zone"] is { Success: true } name && name.Value is not ("h" or "to" or "bis") ? name.Value : null;
        TimeSpan? offset = zone is not null && ZoneNames.IsUtc(zone) ? TimeSpan.Zero : null;
        bool isKnownZone = offset is not null || (zone is not null && ZoneNames.Usual(zone) is not null);
        if (tail.Groups["sign"] is { Success: true } sign && (offsetFirst || isKnownZone || sign.Value == "+"))
        {
            offset = new TimeSpan(Number(tail, "oh"), Number(tail, "om"), 0) * (sign.Value == "+" ? 1 : -1);
        }

        TimeSpan time = new(hour, minute, second);
        return offset?.Duration() > LargestOffset ? null : new Stamp(date, time, offset, offset is null ? zone : null);
    }

    [GeneratedRegex(
        @"^(?<y>(19|20|21)[0-9]{2})(?<mo>[01][0-9])(?<d>[0-3][0-9])"
            + @"([T _:]?(?<h>[0-2][0-9]):?(?<mi>[0-5][0-9]):?(?<s>[0-5][0-9])?(?![0-9])|$)",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Compact();

    [GeneratedRegex(
        @"(?<![0-9:])(?<h>[0-9]{1,2})"
            + @"([:h](?<mi>[0-9]{2})(:(?<s>[0-9]{2})([.,][0-9]+)?)?(\s*(?<half>[ap])\.?m\.?)?|\s*(?<half>[ap])m\b)",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"^\s*(uhr)?\s*(?<zone>[a-z]{1,4}\b)?\s*((?<sign>[+-])(?<oh>[0-9]{1,2}):?(?<om>[0-9]{2})?)?"
            + @"\s*(([-–/(\[]|to\b|bis\b|à).*)?$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Tail();

    [GeneratedRegex(
        @"(?<![0-9])(?<a>[0-9]{4}|[0-9]{1,2})(?<mark>[./-]) ?(?<b>[0-9]{1,2})\k<mark> ?(?<c>[0-9]{1,4})(?![0-9])",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Figures();

    [GeneratedRegex(@"^([\p{L}-]{2,14}\.?,? )?$")]
    private static partial Regex Weekday();

    [GeneratedRegex(
        @"^((?<a>[0-9]{1,2})([/-](?<b>[0-9]{1,2})|\.(?<b>[0-9]{1,2})\.|\.?[ -](?<name>\p{L}{3,9}))|(?<name>\p{L}{3,9}) (?<a>[0-9]{1,2}))$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex DayAndMonth();

    [GeneratedRegex(@"(?<=:[0-9]{2}.{0,10})(\s(-|–|to|bis|à)\s+|/(?=[0-9]{4}-))|(?<=^[0-9]{1,2}:[0-9]{2})[-–]", RegexOptions.IgnoreCase)]
    private static partial Regex RangeMark();

    [GeneratedRegex("^[0-9]{4}")]
    private static partial Regex YearFirst();

    [GeneratedRegex(
        @"^([a-z-]{2,14}\.?,? )??((?<d>[0-9]{1,2})(st|nd|rd|th|er)?\.?[ /-]?(?<name>[a-z]{3,9})\.?"
            + @"|(?<name>[a-z]{3,9})\.?[ /-](?<d>[0-9]{1,2})(st|nd|rd|th)?\b),?[ /-]?(?<y>[0-9]{4}|[0-9]{2})( at| um| a)?$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Named();
}
