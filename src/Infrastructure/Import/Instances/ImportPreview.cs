using System.Collections.Immutable;
using V2GService.Infrastructure.Import.Records;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>What an import of the same parts would find. Nothing is stored.</summary>
/// <param name="Ready">Whether the import would succeed as it is.</param>
/// <param name="Start">The start of the horizon, given or by default. Null while there is none.</param>
/// <param name="End">Its end.</param>
/// <param name="Files">One for each file sent.</param>
/// <param name="Open">What is still needed and concerns no one file.</param>
/// <param name="Warnings">The import's warnings that concern no one file.</param>
/// <param name="Instance">What the import would store, with its curves and stays. Null while more than timeZone is open.</param>
/// <param name="Tariff">What the files tariff, prices and exportPrices give for the horizon. With start or end, it needs no others.</param>
internal sealed record ImportPreview(
    bool Ready, DateTimeOffset? Start, DateTimeOffset? End, ImmutableArray<FilePreview> Files, ImmutableArray<OpenPart> Open,
    ImmutableArray<Notice> Warnings, Instance? Instance, Tariff? Tariff);

/// <summary>What was detected in one file.</summary>
/// <param name="Part">The part that held it.</param>
/// <param name="FileName">Its name.</param>
/// <param name="Format">csv, nem12, json, xml or xlsx. Null for a tariff, and where no table was found.</param>
/// <param name="Encoding">A text file's encoding.</param>
/// <param name="Separator">A CSV file's separator.</param>
/// <param name="Sheet">The workbook's sheet, or the path of the JSON or XML list.</param>
/// <param name="Headings">Its columns.</param>
/// <param name="Contents">The series, stays or trips that could be read from it.</param>
/// <param name="Warnings">The columns used, and all that was assumed or skipped.</param>
/// <param name="Open">What is still needed to read it.</param>
/// <param name="TimeZone">The IANA zone that its rows name, as ACN-Data's do. It is a suggestion for timeZone, and is not applied.</param>
internal sealed record FilePreview(
    string Part, string FileName, string? Format, string? Encoding, string? Separator, string? Sheet, ImmutableArray<string> Headings,
    ImmutableArray<FileContent> Contents, ImmutableArray<Notice> Warnings, ImmutableArray<OpenPart> Open, string? TimeZone);

/// <summary>Something that the import would be refused for.</summary>
/// <param name="Part">The part that settles it.</param>
/// <param name="Message">The cause, with the values to choose from.</param>
/// <param name="Choices">Where the answer is in the file, the values for the part: its headings, sheets or series. Else empty.</param>
internal sealed record OpenPart(string Part, string Message, ImmutableArray<string> Choices);
