using System.IO.Compression;

namespace V2GService.Infrastructure.Import.Bytes;

/// <summary>Takes a file out of a gzip, or out of a zip that holds only it.</summary>
internal static class Archives
{
    private const int BufferBytes = 64 * 1024;

    /// <summary>Any other file, a workbook too, comes back as it is.</summary>
    public static Upload Unpack(Upload file, Limits limits)
    {
        try
        {
            return file.Content switch
            {
                [0x1F, 0x8B, ..] => Inflate(file, new GZipStream(new MemoryStream(file.Content), CompressionMode.Decompress), limits),
                [(byte)'P', (byte)'K', 3, 4, ..] => Unzip(file, limits),
                _ => file,
            };
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw file.Refuse(new DamagedArchive());
        }
    }

    private static Upload Unzip(Upload file, Limits limits)
    {
        using ZipArchive archive = new(new MemoryStream(file.Content));
        if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)))
        {
            return file;
        }

        ZipArchiveEntry[] entries = [.. archive.Entries.Where(entry => entry.Name.Length > 0 && !entry.Name.StartsWith('.'))];
        return entries is [var only]
            ? Inflate(file, only.Open(), limits)
            : throw file.Refuse(new SeveralFiles([.. entries.Select(each => each.Name)]));
    }

    private static Upload Inflate(Upload file, Stream packed, Limits limits)
    {
        using Stream source = packed;
        using MemoryStream content = new();
        byte[] buffer = new byte[BufferBytes];
        for (int read; (read = source.Read(buffer)) > 0;)
        {
            content.Write(buffer, 0, read);
            if (content.Length > limits.MaxImportMb * Limits.BytesPerMb)
            {
                throw new RefusalException(RefusalKind.TooLarge, $"{file} unpacks to more than MaxImportMb, {limits.MaxImportMb} MB.");
            }
        }

        return file with { Content = content.ToArray() };
    }
}
