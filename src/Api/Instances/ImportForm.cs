using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Import;

namespace V2GService.Api.Instances;

/// <summary>Reads an import's multipart body, in memory: users' files never touch the disk.</summary>
internal static class ImportForm
{
    private const int MostParts = 100;
    private const int MostFieldBytes = 4096;

    public static IReadOnlyDictionary<string, string> FileParts { get; } = new Dictionary<string, string>
    {
        ["load"] = "The load export: CSV, TSV or xlsx, with times and demand.",
        ["solar"] = "The solar export. Without it, a solar column in the load file is used.",
        ["vehicles"] = "The charging log: CSV, TSV, xlsx or ACN-Data JSON, with one row a stay.",
    };

    public static async Task<(ImportRequest Parts, Dictionary<string, Upload> Files)> ReadAsync(HttpRequest request, Limits limits, Faults faults)
    {
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = (long)limits.MaxImportMb << 20;
        if (!MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type) || HeaderUtilities.RemoveQuotes(type.Boundary) is not { Length: > 0 and <= 200 } boundary)
        {
            throw new RefusalException(RefusalKind.UnknownFormat, "An import must be sent as multipart/form-data, with a boundary.");
        }

        (JsonObject fields, Dictionary<string, Upload> files, HashSet<string> seen) = ([], [], new(StringComparer.OrdinalIgnoreCase));
        MultipartReader reader = new(boundary.ToString(), request.Body, bufferSize: 1 << 16);
        try
        {
            for (int parts = 0; await reader.ReadNextSectionAsync(request.HttpContext.RequestAborted) is { } section; parts++)
            {
                ContentDispositionHeaderValue? header = parts < MostParts ? section.GetContentDispositionHeader() : throw new InvalidInputException("$", $"An import may have {MostParts} parts.");
                string name = header?.Name.ToString() ?? "", lower = name.ToLowerInvariant();
                string fileName = (header?.FileNameStar.HasValue == true ? header.FileNameStar : header?.FileName)?.ToString() ?? "";
                using MemoryStream content = new();
                await section.Body.CopyToAsync(content, request.HttpContext.RequestAborted);

                // Browsers and Swagger UI send empty parts for what was left blank.
                if ((content.Length == 0 && fileName.Length == 0) || !faults.Require(seen.Add(name), name, "This part is given twice."))
                {
                    continue;
                }

                if (FileParts.ContainsKey(lower))
                {
                    files[lower] = new Upload(lower, fileName.Length > 0 ? fileName : lower, content.ToArray());
                }
                else
                {
                    fields[name] = Value(name, Encoding.UTF8.GetString(content.GetBuffer(), 0, (int)Math.Min(content.Length, MostFieldBytes)));
                }
            }
        }
        catch (Exception error) when (error is InvalidDataException || (error is IOException and not BadHttpRequestException))
        {
            throw new InvalidInputException("$", "The multipart body is cut short or malformed.");
        }

        return (new JsonBinder(faults).Bind<ImportRequest>(JsonSerializer.SerializeToElement(fields)), files);
    }

    private static JsonValue Value(string name, string text)
    {
        Type? type = JsonBinder.FieldsOf(typeof(ImportRequest)).GetValueOrDefault(name)?.Property.PropertyType;
        return type != typeof(string) && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? JsonValue.Create(number)
            : JsonValue.Create(text.Length == 1 ? text : text.Trim());
    }
}
