using System.Text;
using V2GService.Infrastructure.Import.Bytes;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>Opens a file of any supported kind as sheets of cells.</summary>
internal static class SheetReader
{
    /// <summary>Enough to see past the white space and comments before the first marks.</summary>
    private const int HeadChars = 1000;

    public static List<Sheet> Open(Upload file, ImportContext context, bool isSeries)
    {
        if (WorkbookSheets.IsWorkbook(file))
        {
            return WorkbookSheets.Open(file, context.Limits);
        }

        Encoding encoding = Encodings.Detect(file, context);
        string head = HeadOf(file, encoding);
        List<Sheet> sheets = JsonText.IsJson(head) ? JsonSheet.Open(file, JsonText.Parse(file, encoding), isSeries)
            : XmlSheet.IsXml(head) ? XmlSheet.Open(file, encoding, isSeries)
            : [TextSheet.Open(file, encoding, context)];
        return sheets.ConvertAll(sheet => sheet with { Encoding = encoding.WebName });
    }

    private static string HeadOf(Upload file, Encoding encoding)
    {
        using StreamReader reader = new(new MemoryStream(file.Content), encoding);
        char[] head = new char[HeadChars];
        return new string(head, 0, reader.ReadBlock(head)).TrimStart();
    }
}
