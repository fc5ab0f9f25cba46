using V2GService.Infrastructure.Import.Records;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>The horizon of an import that names none: the first whole day that all its files cover.</summary>
internal static class DefaultHorizon
{
    /// <param name="survey">A context with no horizon, in which the files have been read.</param>
    public static ImportContext Of(ImportContext survey)
    {
        Coverage[] dated =
            [.. survey.Findings.OfType<Coverage>().Where(coverage => coverage.Days is not null).OrderBy(coverage => coverage.AnyYear)];
        IEnumerable<DateTime> candidates = dated is [var first, ..] ? first.Days!.Order() : [survey.OnClock(DateTimeOffset.UtcNow).Date];
        if (candidates.Where(day => dated.All(each => each.Covers(day, survey.Start.Year))).Take(1).ToArray() is not [var chosen])
        {
            throw new ObstacleException(new NoSharedDay(dated));
        }

        DateTimeOffset start = survey.Midnight(chosen);
        Faults faults = new();
        int periods = ImportParts.Periods(start, survey.Midnight(chosen.AddDays(1)), survey.Request, survey.Limits, faults);
        faults.ThrowIfAny();
        ImportContext context = new(survey.Request, survey.Zone, start, periods, survey.Limits);
        context.Note(null, new HorizonAssumed(start, HasDates: dated.Length > 0));
        return context;
    }
}
