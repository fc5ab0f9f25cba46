using System.Globalization;
using V2GService.Infrastructure.Import.Sheets;

namespace V2GService.Infrastructure.Import.Tables;

/// <summary>How a column numbers the parts of a day.</summary>
/// <param name="Length">Of one part.</param>
/// <param name="First">The number that stands for midnight.</param>
/// <param name="IsPeriods">Whether it counts the time since midnight, whatever the clock shows.</param>
internal sealed record Counter(TimeSpan Length, int First, bool IsPeriods)
{
    private static readonly TimeSpan LongestDay = TimeSpan.FromHours(25);

    /// <summary>A whole number, also where a tool has written it as 7.0. Of hours such as 07-08, the first.</summary>
    public static int? NumberIn(Cell cell)
    {
        static int? Whole(string text) =>
            ushort.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out ushort number)
            && number <= TimeSpan.MinutesPerDay ? number : null;

        return cell.Text.Split('-', 3) is [var from, var to] && Whole(from) is { } first && Whole(to) is { } next
            ? (next - first - 1) % TimeSpan.HoursPerDay == 0 ? first : null
            : Whole(cell.Text);
    }

    public Stamp? Read(Cell cell) =>
        (NumberIn(cell) - First) * Length is { } time && time <= LongestDay ? new Stamp(null, time, null) : null;
}
