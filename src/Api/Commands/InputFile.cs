using V2GService.Infrastructure;

namespace V2GService.Api.Commands;

/// <summary>Reads a file that the user has named, which may be a pipe.</summary>
internal static class InputFile
{
    public const string StandardInput = "-";

    private const int BufferBytes = 64 * 1024;

    /// <param name="path">As it was typed.</param>
    /// <param name="mostMb">Reading stops past this.</param>
    /// <param name="limit">That limit's name.</param>
    public static byte[] Read(string path, int mostMb, string limit)
    {
        try
        {
            using Stream source = path == StandardInput ? Console.OpenStandardInput() : File.OpenRead(path);
            using MemoryStream content = new();
            byte[] buffer = new byte[BufferBytes];
            for (int count; (count = source.Read(buffer)) > 0; content.Write(buffer, 0, count))
            {
                if (content.Length + count > mostMb * Limits.BytesPerMb)
                {
                    throw new InvalidInputException(path, $"The file is over the limit {limit} of {mostMb} MB.");
                }
            }

            return content.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(path, error switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "There is no such file.",
                _ when Directory.Exists(path) => "This is a folder, not a file.",
                _ => $"The file cannot be read: {error.Message}",
            });
        }
    }
}
