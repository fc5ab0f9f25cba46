using System.Text;
using V2GService.Infrastructure.Import.Bytes;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>Opens a file of any supported kind as sheets of cells.</summary>
internal static class SheetReader
{
    public static List<Sheet> Open(Upload file, ImportContext context, bool isSeries)
    {
        if (WorkbookSheets.IsWorkbook(file))
        {
            return WorkbookSheets.Open(file, context.Limits);
        }

        Encoding encoding = Encodings.Detect(file, context);
        return JsonSheet.IsJson(file, encoding) ? JsonSheet.Open(file, encoding, isSeries) : [TextSheet.Open(file, encoding, context)];
    }
}
