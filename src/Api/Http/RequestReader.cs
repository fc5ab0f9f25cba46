using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;

namespace V2GService.Api.Http;

/// <summary>Reads JSON bodies in any Unicode encoding, and checks an instance's size.</summary>
internal sealed class RequestReader(ServiceSettings settings)
{
    /// <summary>Well beyond the deepest request, and shallow enough for the binder's recursion.</summary>
    private const int MostDepth = 16;

    /// <summary>An Idempotency-Key is stored in an index, which takes short values only.</summary>
    private const int LongestKey = 255;

    /// <summary>Faults of shape go into the collection, with stand-ins in their place, so that the rules can be checked as well.</summary>
    public static async Task<T> ReadAsync<T>(HttpRequest request, Faults faults)
    {
        using MemoryStream body = new();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        ReadOnlyMemory<byte> bytes = body.GetBuffer().AsMemory(0, (int)body.Length);
        return Parse(bytes, "body", request.ContentType, new JsonBinder(faults).Bind<T>);
    }

    /// <summary>The same for a file, which names no charset.</summary>
    public static T Parse<T>(byte[] file, Func<JsonElement, T> bind) => Parse(file, "file", null, bind);

    /// <param name="key">The header's value.</param>
    /// <param name="owner">The caller's id.</param>
    /// <param name="request">What was asked for.</param>
    public static Idempotency? IdempotencyOf<T>(string? key, string? owner, T request) =>
        key is null ? null
            : key.Length is > 0 and <= LongestKey && !key.Any(char.IsControl) ? Idempotency.For(key, request)! with { Owner = owner }
            : throw new InvalidInputException("Idempotency-Key", $"It must have from 1 to {LongestKey} printable characters.");

    public void Check(Instance instance, Faults faults)
    {
        InstanceSize.Check(instance, settings.Limits, faults);
        InstanceRules.Check(instance, faults);
    }

    private static T Parse<T>(ReadOnlyMemory<byte> bytes, string noun, string? contentType, Func<JsonElement, T> bind)
    {
        try
        {
            using var document = JsonDocument.Parse(ToUtf8(bytes, noun, contentType), new JsonDocumentOptions { MaxDepth = MostDepth });
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? bind(document.RootElement)
                : throw new InvalidInputException("$", $"The {noun} must be a JSON object.");
        }
        catch (JsonException error)
        {
            string cause = error.Message.Split(" LineNumber:")[0];
            throw new InvalidInputException("$", bytes.Length == 0
                ? $"The {noun} is empty: it must be a JSON object."
                : $"The {noun} is not valid JSON at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}: {cause}");
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidInputException("$", $"The {noun} is not in the encoding that its charset or byte-order mark names.");
        }
    }

    /// <summary>A byte-order mark outranks the charset.</summary>
    private static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> body, string noun, string? contentType)
    {
        string? charset = MediaTypeHeaderValue.TryParse(contentType, out MediaTypeHeaderValue? type)
            ? type.CharSet?.Trim('"').ToLowerInvariant()
            : null;
        (string name, int mark) = body.Span switch
        {
            [0xEF, 0xBB, 0xBF, ..] => ("utf-8", 3),
            [0xFF, 0xFE, 0, 0, ..] => ("utf-32", 4),
            [0xFF, 0xFE, ..] => ("utf-16", 2),
            [0xFE, 0xFF, ..] => ("utf-16be", 2),
            [0, not 0, ..] => ("utf-16be", 0),
            [not 0, 0, not 0, ..] => ("utf-16", 0),
            _ => (charset is null or "" or "utf8" ? "utf-8" : charset, 0),
        };
        if (name == "utf-8")
        {
            string otherwise = contentType is null ? "" : ", or name its charset in Content-Type";
            return System.Text.Unicode.Utf8.IsValid(body.Span)
                ? body[mark..]
                : throw new InvalidInputException("$", $"The {noun} is not valid UTF-8. Save it as UTF-8{otherwise}.");
        }

        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name)
            ?? (name is "utf-16" or "utf-16le" or "utf-16be" or "utf-32" or "iso-8859-1" or "us-ascii"
                ? Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                : throw new RefusalException(
                    RefusalKind.UnknownFormat, $"The charset {Faults.Show(name)} is not known. Use utf-8 or utf-16."));
        return Encoding.UTF8.GetBytes(encoding.GetString(body.Span[mark..]));
    }
}
