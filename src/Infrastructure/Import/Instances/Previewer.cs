using System.Collections.Immutable;
using NodaTime;
using V2GService.Infrastructure.Import.Records;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Runs an import without keeping it, and says how far it came with each file.</summary>
internal static class Previewer
{
    /// <summary>The clock of a preview that was given none.</summary>
    public const string StandInZone = "UTC";

    /// <exception cref="InvalidInputException">There is no file, or a part is wrong in itself.</exception>
    public static ImportPreview Preview(ImportRequest request, bool hasZone, ImportFiles files, Limits limits, Faults faults)
    {
        faults.Require(files.All.Any(), "load", "A preview needs at least one file.");
        ImportContext context = ImportParts.Check(request, limits, faults);
        faults.ThrowIfAny();

        Importer importer = new(files, context, faults);
        List<Fault> found = hasZone ? [] : [new Fault("timeZone", "An import needs one, such as Europe/Berlin. Here it is UTC.")];
        Instance? instance = null;
        try
        {
            instance = importer.Run().Instance;
        }
        catch (InvalidInputException refusal)
        {
            found.AddRange(refusal.Faults);
        }

        context = importer.Context;
        Tariff? tariff = instance?.Tariff ?? (importer.Contents is { } contents ? TariffBuilder.Combine(contents, files, context) : null);
        ILookup<Fault, Obstacle> causes = importer.Obstacles.ToLookup(obstacle => RefusalWords.Of(obstacle, context));
        ILookup<string?, OpenPart> open = found.Distinct().ToLookup(
            fault => causes[fault].FirstOrDefault()?.File?.Part,
            fault => new OpenPart(fault.Path, fault.Message, [.. (causes[fault].FirstOrDefault() as Question)?.Choices.Distinct() ?? []]));
        Notice[] warnings = [.. WarningWords.Of(context)];
        ImmutableArray<FilePreview> previews = [.. files.All.Select(file => Describe(file, context, warnings, open[file.Part]))];
        return new ImportPreview(
            found.Count == 0,
            context.HasHorizon ? context.Start : null,
            context.HasHorizon ? context.OnClock(context.End) : null,
            previews,
            [.. open[null]],
            [.. warnings.Except(previews.SelectMany(file => file.Warnings))],
            instance,
            tariff);
    }

    private static string? ZoneNamedIn(Table table) => table.Sample.Take(1)
        .SelectMany(row => table.Columns.Select(column => row[column.Index].Text))
        .FirstOrDefault(text => text.Contains('/') && DateTimeZoneProviders.Tzdb.GetZoneOrNull(text) is not null);

    private static FilePreview Describe(Upload file, ImportContext context, Notice[] warnings, IEnumerable<OpenPart> open)
    {
        Finding[] findings = [.. context.Findings.Where(finding => finding.File?.Part == file.Part)];
        Table? table = findings.OfType<TableRead>().FirstOrDefault()?.Table;
        return new FilePreview(
            file.Part,
            file.FileName,
            table?.Sheet.Format,
            table?.Sheet.Encoding,
            table?.Sheet.Separator?.ToString(),
            table?.Sheet.Name is { Length: > 0 } sheet ? sheet : null,
            [.. table?.Columns.Select(column => column.Heading.Text) ?? []],
            [.. findings.OfType<Coverage>().Select(coverage => coverage.Content)],
            [.. warnings.Where(warning => warning.Path == file.Part)],
            [.. open],
            table is null ? null : ZoneNamedIn(table));
    }
}
