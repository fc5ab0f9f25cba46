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
    /// <summary>About twice as many as an import has.</summary>
    private const int MostParts = 220;

    /// <summary>A part that is no file holds a name, a heading or a number, so more than this is not read.</summary>
    private const int MostFieldBytes = 4096;

    /// <summary>RFC 2046 allows 70 characters; some clients send more.</summary>
    private const int LongestBoundary = 200;

    private const int BufferBytes = 64 * 1024;

    public static IReadOnlyDictionary<string, string> FileParts { get; } = new Dictionary<string, string>
    {
        ["load"] = "The load export: CSV, TSV, xlsx, JSON, XML or NEM12, with times and demand. Any file may be in a zip or gzip.",
        ["solar"] = "The solar export. Without it, a solar column in the load file is used.",
        ["vehicles"] = "The charging log: CSV, TSV, xlsx, JSON or XML, with one row a stay. With trips, it may be a fleet list.",
        ["trips"] = "A duty roster, with one row a trip: vehicle, departure, return, and kWh or km.",
        ["circuits"] = "A list of circuits, with one row each: circuit, parent, import limit, export limit and most amperes.",
        ["tariff"] = "An OpenEI URDB tariff as JSON, bare or anywhere in a reply. Of several, tariffWhere chooses one.",
        ["prices"] = "Prices of energy per kWh or MWh, in any layout that load may have.",
        ["exportPrices"] = "What energy fed back earns, laid out as prices is. Without it, an export price column in prices is used.",
        ["carbon"] = "The grid's carbon intensity, such as in g/kWh, in any layout that load may have.",
    };

    public static ImportRequest Bind(JsonObject fields, Faults faults) =>
        new JsonBinder(faults).Bind<ImportRequest>(JsonSerializer.SerializeToElement(fields));

    public static async Task<(JsonObject Fields, ImportFiles Files)> ReadAsync(HttpRequest request, Limits limits, Faults faults)
    {
        IHttpMaxRequestBodySizeFeature bodySize = request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>();
        bodySize.MaxRequestBodySize = limits.MaxImportMb * Limits.BytesPerMb;
        string boundary = BoundaryOf(request);
        JsonObject fields = new(new JsonNodeOptions { PropertyNameCaseInsensitive = true });
        Dictionary<string, Upload> files = [];
        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        MultipartReader reader = new(boundary, request.Body, bufferSize: BufferBytes);
        try
        {
            for (int parts = 0; await reader.ReadNextSectionAsync(request.HttpContext.RequestAborted) is { } section; parts++)
            {
                if (parts >= MostParts)
                {
                    throw new InvalidInputException("$", $"An import may have {MostParts} parts.");
                }

                ContentDispositionHeaderValue? header = section.GetContentDispositionHeader();
                string name = header?.Name.ToString() ?? "";
                string fileName = (header?.FileNameStar.HasValue == true ? header.FileNameStar : header?.FileName)?.ToString() ?? "";
                using MemoryStream content = new();
                await section.Body.CopyToAsync(content, request.HttpContext.RequestAborted);

                // Browsers and Swagger UI send empty parts for what was left blank.
                if ((content.Length == 0 && fileName.Length == 0) || !faults.Require(seen.Add(name), name, "This part is given twice."))
                {
                    continue;
                }

                if (FileParts.Keys.FirstOrDefault(key => key.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } part)
                {
                    files[part] = new Upload(part, fileName.Length > 0 ? fileName : part, content.ToArray());
                }
                else
                {
                    int length = (int)Math.Min(content.Length, MostFieldBytes);
                    fields[name] = JsonBinder.ValueOf(typeof(ImportRequest), name, Encoding.UTF8.GetString(content.GetBuffer(), 0, length));
                }
            }
        }
        catch (Exception error) when (error is InvalidDataException || (error is IOException and not BadHttpRequestException))
        {
            throw new InvalidInputException("$", "The multipart body is cut short or malformed.");
        }

        return (fields, ImportFiles.Of(files.GetValueOrDefault));
    }

    private static string BoundaryOf(HttpRequest request) =>
        MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type)
        && HeaderUtilities.RemoveQuotes(type.Boundary) is { Length: > 0 and <= LongestBoundary } boundary
            ? boundary.ToString()
            : throw new RefusalException(RefusalKind.UnknownFormat, "An import must be sent as multipart/form-data, with a boundary.");
}
