using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Tells from the run of a file's dates whether they mean what they say.</summary>
internal static class DateChecks
{
    /// <summary>Swapping day and month moves a date by at least this many days.</summary>
    private const int LeapDays = 27;

    private const int StrayDays = 366;

    /// <summary>One reading is plainly the better if its dates travel this many times less.</summary>
    private const int PlainlyLess = 3;

    public static void WarnOfYears(Upload file, WrittenDate[] dates, ImportContext context)
    {
        if (Array.Exists(dates, date => date.Spelling == YearSpelling.Missing))
        {
            context.Note(file, new YearsMissing());
        }

        if (Array.FindIndex(dates, date => date.Spelling == YearSpelling.Padded) is >= 0 and int first)
        {
            context.Note(file, new YearsPadded(dates[first].Year));
        }
    }

    /// <summary>A spreadsheet that expects the other order swaps day and month wherever it can, so the dates leap to and fro.</summary>
    public static bool SeemSwapped(WrittenDate[] dates, DateReading reading)
    {
        int[] steps = Steps(dates, reading);
        return Array.Exists(steps, days => days >= LeapDays) && Array.Exists(steps, days => days <= -LeapDays)
            && RunsCloser(dates, reading with { Swaps = true }, reading);
    }

    /// <summary>A step that is years long however it is read leads to a stray date, such as 1970, and says nothing.</summary>
    public static bool RunsCloser(WrittenDate[] dates, DateReading reading, DateReading other)
    {
        WrittenDate[] valid = Array.FindAll(dates, date => date.On(reading) is not null && date.On(other) is not null);
        (int One, int Other)[] steps =
        [
            .. Steps(valid, reading).Select(Math.Abs).Zip(Steps(valid, other).Select(Math.Abs))
                .Where(step => Math.Min(step.First, step.Second) <= StrayDays),
        ];
        return PlainlyLess * steps.Sum(step => (long)step.One) < steps.Sum(step => (long)step.Other);
    }

    private static int[] Steps(WrittenDate[] dates, DateReading reading)
    {
        DateTime[] days = [.. dates.Select(date => date.On(reading)).OfType<DateTime>()];
        return [.. days.Skip(1).Zip(days, (day, before) => (day - before).Days)];
    }
}
