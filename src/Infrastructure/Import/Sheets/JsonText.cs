using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>Parses JSON as tools write it: with comments, with NaN, one value a line, or inside a JSON string.</summary>
internal static partial class JsonText
{
    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private static readonly byte[][] NoNumbers = [.. new[] { "NaN", "-Infinity", "Infinity" }.Select(Encoding.ASCII.GetBytes)];

    public static bool IsJson(string head)
    {
        while (head.StartsWith("//", StringComparison.Ordinal))
        {
            head = head.Split('\n', 2) is [_, var below] ? below.TrimStart() : "";
        }

        // A name and a colon are what is left of an object that has lost its first character.
        bool isCutShort = head.Split('"', 3) is ["", _, [':', ..]];
        return isCutShort || Quoted().IsMatch(head) || Opens(head);
    }

    /// <summary>Its parts are read later, so the document is left to the garbage collector.</summary>
    public static JsonElement Parse(Upload file, Encoding encoding)
    {
        ReadOnlyMemory<byte> utf8 = encoding is UTF8Encoding ? file.Content : Encoding.Convert(encoding, Encoding.UTF8, file.Content);
        try
        {
            return Unquoted(Parse(utf8.Span is [0xEF, 0xBB, 0xBF, ..] ? utf8[3..] : utf8));
        }
        catch (JsonException error)
        {
            throw file.Refuse(new InvalidJson(error.LineNumber + 1));
        }
    }

    /// <summary>The JSON that a string holds. Any other value comes back as it is.</summary>
    public static JsonElement Unquoted(JsonElement value)
    {
        try
        {
            bool mayHoldJson = value.ValueKind == JsonValueKind.String
                && JsonMarshal.GetRawUtf8Value(value) is [_, (byte)'{' or (byte)'[', ..];
            return mayHoldJson && value.GetString() is { } text && Opens(text) ? Parse(Encoding.UTF8.GetBytes(text)) : value;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return value;
        }
    }

    private static bool Opens(ReadOnlySpan<char> text) =>
        text is ['{' or '[', .. var rest] && (rest.TrimStart() is ['"' or '{' or '[' or ']' or '}', ..] || Pair().IsMatch(text));

    private static JsonElement Parse(ReadOnlyMemory<byte> utf8)
    {
        try
        {
            return JsonDocument.Parse(utf8, Lenient).RootElement;
        }
        catch (JsonException)
        {
            return JsonDocument.Parse(Mended(utf8.Span), Lenient).RootElement;
        }
    }

    /// <summary>Writes null for NaN and Infinity, and makes a list of values that follow one another. Lines keep their numbers.</summary>
    private static ReadOnlyMemory<byte> Mended(ReadOnlySpan<byte> text)
    {
        ArrayBufferWriter<byte> mended = new(text.Length + 2);
        mended.Write("["u8);
        (int depth, int values) = (0, 0);
        while (!text.IsEmpty)
        {
            int noNumber = NoNumberLength(text), length = noNumber > 0 ? noNumber : TokenLength(text);
            bool opens = text[0] is (byte)'{' or (byte)'[';
            mended.Write(opens && depth == 0 && values++ > 0 ? ","u8 : []);
            mended.Write(noNumber > 0 ? "null"u8 : depth == 0 && text[0] == ',' ? [] : text[..length]);
            depth += opens ? 1 : text[0] is (byte)'}' or (byte)']' ? -1 : 0;
            text = text[length..];
        }

        mended.Write(values > 1 ? "\n]"u8 : []);
        return mended.WrittenMemory[(values > 1 ? 0 : 1)..];
    }

    private static int NoNumberLength(ReadOnlySpan<byte> text)
    {
        foreach (byte[] word in NoNumbers)
        {
            if (text.StartsWith(word))
            {
                return word.Length;
            }
        }

        return 0;
    }

    /// <summary>Of a string or a comment that begins here; else 1.</summary>
    private static int TokenLength(ReadOnlySpan<byte> text)
    {
        if (text is [(byte)'/', (byte)'/' or (byte)'*', .. var comment])
        {
            int end = comment.IndexOf(text[1] == '/' ? "\n"u8 : "*/"u8);
            return end < 0 ? text.Length : end + 2;
        }

        int at = 1;
        while (text[0] == '"' && at < text.Length && text[at] != '"')
        {
            at += text[at] == '\\' ? 2 : 1;
        }

        return text[0] == '"' ? Math.Min(at + 1, text.Length) : 1;
    }

    [GeneratedRegex("""^"[\[{][\s\[{]*\\[nrtu"]""")]
    private static partial Regex Quoted();

    /// <summary>A line such as [1555473600, 5].</summary>
    [GeneratedRegex(@"^\[[0-9]+ ?,")]
    private static partial Regex Pair();
}
