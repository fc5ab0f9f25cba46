using System.Collections.Immutable;
using NodaTime;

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

        Instance? instance = refusals.Attempt(() => Importer.Run(files, ref context, faults).Lot)?.Instance;
        Tariff? tariff = instance?.Tariff ?? TariffBuilder.Combine(context.Contents?.Utility, context.Contents?.Prices, context);
        ImmutableArray<OpenPart> open =
            [.. refusals.Found.Select(fault => new OpenPart(fault.Path, fault.Message, ChoicesFor(fault, files, context)))];
        ImmutableArray<FilePreview> previews = [.. files.All.Select(file => Describe(file, context, open))];
        return new ImportPreview(
            open.IsEmpty,
            context.HasHorizon ? context.Start : null,
            context.HasHorizon ? context.OnClock(context.End) : null,
            previews,
            [.. open.Except(previews.SelectMany(file => file.Open))],
            [.. context.Warnings.Except(previews.SelectMany(file => file.Warnings))],
            instance,
            tariff);
    }

    private static bool Concerns(string message, Upload file) => message.StartsWith($"{file}:", StringComparison.Ordinal);

    private static ImmutableArray<string> ChoicesFor(Fault fault, ImportFiles files, ImportContext context)
    {
        if (!fault.Path.EndsWith("Column", StringComparison.Ordinal))
        {
            return [.. context.Offers.GetValueOrDefault(fault.Path) ?? []];
        }

        Upload? file = files.All.FirstOrDefault(each => Concerns(fault.Message, each));
        Table? table = file is null ? null : context.Tables.GetValueOrDefault(file.Part);
        return [.. table?.Columns.Select(column => column.Heading.Text).Where(text => text.Length > 0).Distinct() ?? []];
    }

    private static string? ZoneNamedIn(Table table) => table.Sample.Take(1)
        .SelectMany(row => table.Columns.Select(column => row[column.Index].Text))
        .FirstOrDefault(text => text.Contains('/') && DateTimeZoneProviders.Tzdb.GetZoneOrNull(text) is not null);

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
            [.. open.Where(each => Concerns(each.Message, file))],
            table is null ? null : ZoneNamedIn(table));
    }
}
