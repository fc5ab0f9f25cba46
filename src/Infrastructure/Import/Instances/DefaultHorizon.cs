using NodaTime;
using V2GService.Infrastructure.Import.Records;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>
/// The horizon of an import that names none: the first whole day that all its files cover, from the hour at which the fewest stays and
/// trips are under way. Where the files cover no day from that hour, the next quietest is taken.
/// </summary>
internal static class DefaultHorizon
{
    /// <param name="survey">A context with no horizon, in which the files have been read.</param>
    public static ImportContext Of(ImportContext survey)
    {
        Coverage[] files = [.. survey.Findings.OfType<Coverage>()];
        Coverage[] dated = [.. files.Where(file => file.Stretches is not null).OrderBy(file => file.AnyYear)];
        DateTime[] days = dated is [var first, ..] ? [.. DaysOf(first, survey)] : [survey.OnClock(DateTimeOffset.UtcNow).Date];
        bool IsCovered(DateTime local) => Array.TrueForAll(dated, file =>
        {
            DateTime from = file.AnyYear ? local.AddYears(survey.Start.Year - local.Year) : local;
            return file.Covers(At(from, survey), At(from.AddDays(1), survey));
        });

        // Of equally quiet hours, the earliest, so that a site that is empty at night keeps its calendar day.
        IEnumerable<int> hours = Enumerable.Range(0, TimeSpan.HoursPerDay).OrderBy(hour => files.Sum(file => file.UnderWay?[hour] ?? 0));
        if (hours.SelectMany(hour => days.Select(day => day.AddHours(hour))).Where(IsCovered).Take(1).ToArray() is not [var chosen])
        {
            throw new ObstacleException(new NoSharedDay(dated));
        }

        DateTimeOffset start = At(chosen, survey);
        Faults faults = new();
        int periods = ImportParts.Periods(start, At(chosen.AddDays(1), survey), survey.Request, survey.Limits, faults);
        faults.ThrowIfAny();

        ImportContext context = new(survey.Request, survey.Zone, start, periods, survey.Limits);
        context.Note(null, new HorizonAssumed(start, HasDates: dated.Length > 0));
        return context;
    }

    /// <summary>In order, the days on which a horizon might start. </summary>
    private static IEnumerable<DateTime> DaysOf(Coverage file, ImportContext survey)
    {
        DateTime next = DateTime.MinValue;
        foreach ((DateTimeOffset from, DateTimeOffset until) in file.Stretches!)
        {
            DateTime first = survey.OnClock(from).Date, last = survey.OnClock(file.UnderWay is null ? until : from).Date;
            for (next = first > next ? first : next; next <= last; next = next.AddDays(1))
            {
                yield return next;
            }
        }
    }

    private static DateTimeOffset At(DateTime local, ImportContext survey) =>
        LocalDateTime.FromDateTime(local).InZoneLeniently(survey.Zone).ToDateTimeOffset();
}
