using System.Collections.Immutable;

namespace V2GService.Infrastructure.Import;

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

        Refusals refusals = new();
        if (!hasZone)
        {
            refusals.Add(new InvalidInputException("timeZone", $"An import needs one, such as Europe/Berlin. Here it is UTC."));
        }

        refusals.Attempt(() => Importer.Run(files, ref context, faults).Lot);
        ImmutableArray<OpenPart> open = [.. refusals.Found.Select(fault => new OpenPart(fault.Path, fault.Message))];
        ImmutableArray<FilePreview> previews = [.. files.All.Select(file => Describe(file, context, open))];
        return new ImportPreview(
            open.IsEmpty,
            context.HasHorizon ? context.Start : null,
            context.HasHorizon ? context.OnClock(context.End) : null,
            previews,
            [.. open.Except(previews.SelectMany(file => file.Open))],
            [.. context.Warnings.Except(previews.SelectMany(file => file.Warnings))]);
    }

    private static FilePreview Describe(Upload file, ImportContext context, ImmutableArray<OpenPart> open)
    {
        Table? table = context.Tables.GetValueOrDefault(file.Part);
        return new FilePreview(
            file.Part,
            file.FileName,
            table?.Sheet.Format,
            table?.Sheet.Encoding,
            table?.Sheet.Separator?.ToString(),
            table?.Sheet.Name is { Length: > 0 } sheet ? sheet : null,
            [.. table?.Columns.Select(column => column.Heading.Text) ?? []],
            [.. context.Coverages.Where(coverage => coverage.Part == file.Part).Select(coverage => coverage.Content)],
            [.. context.Warnings.Where(warning => warning.Path == file.Part).Distinct()],
            [.. open.Where(each => each.Message.StartsWith($"{file}:", StringComparison.Ordinal))]);
    }
}
