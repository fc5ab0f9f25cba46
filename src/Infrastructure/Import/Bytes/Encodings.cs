using System.Text;
using System.Text.Unicode;

namespace V2GService.Infrastructure.Import.Bytes;

/// <summary>Tells which encoding a text file is in.</summary>
internal static class Encodings
{
    /// <summary>How much of a file is searched for the zeros of UTF-16.</summary>
    private const int BytesJudged = 400;

    /// <summary>UTF-16 has a zero in about every second byte, all on one side. Other text has next to none.</summary>
    private const int BytesPerUtf16Zero = 4, BytesPerStrayZero = 50;

    public static Encoding Detect(Upload file, ImportContext context)
    {
        ReadOnlySpan<byte> head = file.Content.AsSpan(0, Math.Min(file.Content.Length, BytesJudged));
        (int even, int odd) = (0, 0);
        for (int i = 0; i < head.Length; i++)
        {
            (even, odd) = head[i] != 0 ? (even, odd) : i % 2 == 0 ? (even + 1, odd) : (even, odd + 1);
        }

        if (head is [0xFF, 0xFE, 0, 0, ..])
        {
            return Encoding.UTF32;
        }

        if (head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] || Math.Abs(odd - even) > head.Length / BytesPerUtf16Zero)
        {
            return head is [0xFE, 0xFF, ..] || (even > odd && head is not [0xFF, 0xFE, ..]) ? Encoding.BigEndianUnicode : Encoding.Unicode;
        }

        if (even + odd > head.Length / BytesPerStrayZero)
        {
            throw file.Refuse(new NotText());
        }

        if (head is [0xEF, 0xBB, 0xBF, ..] || Utf8.IsValid(file.Content))
        {
            return Encoding.UTF8;
        }

        if (context.Request.Encoding is { } given)
        {
            return Encoding.GetEncoding(given);
        }

        Encoding guess = EastAsian.EncodingOf(file.Content) ?? Encoding.GetEncoding("windows-1252");
        context.Note(file, new EncodingGuessed(guess.WebName));
        return guess;
    }
}
