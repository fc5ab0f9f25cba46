using static System.FormattableString;

namespace V2GService.Infrastructure.Import;

/// <summary>The horizon of an import that names none: the first whole day that all its files cover.</summary>
internal static class DefaultHorizon
{
    /// <param name="survey">A context with no horizon, in which the files have been read.</param>
    public static ImportContext Of(ImportContext survey)
    {
        Coverage[] dated = [.. survey.Coverages.Where(coverage => coverage.Days is not null).OrderBy(coverage => coverage.AnyYear)];
        IEnumerable<DateTime> candidates = dated is [var first, ..] ? first.Days!.Order() : [survey.OnClock(DateTimeOffset.UtcNow).Date];
        if (candidates.Where(day => dated.All(each => each.Covers(day, survey.Start.Year))).Take(1).ToArray() is not [var chosen])
        {
            IEnumerable<string> ranges = dated.Select(each => each.Content is { From: { } from, Until: { } until }
                ? $"the {each.Part} file runs from {survey.Show(from)} to {survey.Show(until)}"
                : $"the {each.Part} file has no values");
            string cause = $"No whole day is covered by all files: {string.Join("; ", ranges)}.";
            throw new InvalidInputException("start", $"{cause} Set start and end.");
        }

        DateTimeOffset start = survey.Midnight(chosen);
        Faults faults = new();
        int periods = ImportParts.Periods(start, survey.Midnight(chosen.AddDays(1)), survey.Request, survey.Limits, faults);
        faults.ThrowIfAny();
        ImportContext context = new(survey.Request, survey.Zone, start, periods, survey.Limits);
        string why = dated.Length == 0 ? "today, since no file has dates" : "the first whole day that all files cover";
        string message = Invariant($"The horizon is {chosen:yyyy-MM-dd}, {why}. Set start for another.");
        context.Warnings.Add(new Notice("valueAssumed", message, "start"));
        return context;
    }
}
