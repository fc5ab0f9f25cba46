using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>An XML document as tables. A DTD is passed over, so no entity is expanded and nothing is fetched.</summary>
internal static partial class XmlSheet
{
    /// <summary>Each level may become an object and a list, and JSON is read to 64 levels.</summary>
    private const int MostDepth = 30;

    private static readonly XmlReaderSettings Safe = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        IgnoreWhitespace = true,
    };

    /// <summary>Headings such as &lt;DATE&gt;,&lt;TIME&gt; are no markup.</summary>
    public static bool IsXml(string head) => Opening().IsMatch(head);

    public static List<Sheet> Open(Upload file, Encoding encoding, bool isSeries)
    {
        XElement root = Parse(file, encoding.GetString(file.Content).TrimStart('\uFEFF').TrimStart());
        List<Sheet> sheets = (GreenButtonSheet.Of(file, root) ?? MarketDocumentSheet.Of(file, root)) is { } standard
            ? [standard]
            : JsonSheet.Open(file, AsJson(root), isSeries);
        return sheets.ConvertAll(sheet => sheet with { Format = "xml", IsList = true });
    }

    /// <summary>The children of that name, in any namespace.</summary>
    public static IEnumerable<XElement> All(this XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    public static string? Text(this XElement? parent, string name) => parent?.All(name).FirstOrDefault()?.Value.Trim();

    /// <summary>XML's numbers have a decimal point, whatever the country.</summary>
    public static double? NumberIn(string? text) =>
        text is not null && Number().IsMatch(text) ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    public static Cell TimeCell(DateTimeOffset time) => new(time.UtcDateTime.ToString("s", CultureInfo.InvariantCulture) + "Z");

    private static XElement Parse(Upload file, string text)
    {
        try
        {
            using (var scout = XmlReader.Create(new StringReader(text), Safe))
            {
                while (scout.Read())
                {
                    if (scout.Depth > MostDepth)
                    {
                        throw file.Refuse(new XmlTooDeep(MostDepth));
                    }
                }
            }

            using var reader = XmlReader.Create(new StringReader(text), Safe);
            return XElement.Load(reader);
        }
        catch (XmlException error)
        {
            throw file.Refuse(new InvalidXml(error.LineNumber));
        }
    }

    /// <summary>An element that is repeated anywhere is a list everywhere. Where none is, the root's children are the records.</summary>
    private static JsonElement AsJson(XElement root)
    {
        IEnumerable<XName> RepeatedIn(XElement parent) =>
            parent.Elements().CountBy(child => child.Name).Where(name => name.Value > 1).Select(name => name.Key);

        HashSet<XName> lists = [.. root.DescendantsAndSelf().Where(element => element.HasElements).SelectMany(RepeatedIn)];
        ArrayBufferWriter<byte> json = new();
        using (Utf8JsonWriter writer = new(json))
        {
            Write(root, lists.Count > 0 ? lists : [.. root.Elements().Select(child => child.Name)], writer);
        }

        return JsonDocument.Parse(json.WrittenMemory).RootElement;
    }

    private static void Write(XElement element, HashSet<XName> lists, Utf8JsonWriter writer)
    {
        XAttribute[] attributes = [.. element.Attributes().Where(attribute => !attribute.IsNamespaceDeclaration)];
        if (!element.HasElements && attributes.Length == 0)
        {
            WriteValue(element.Value, writer);
            return;
        }

        writer.WriteStartObject();
        IEnumerable<(string, string)> own = element.HasElements || element.Value.Length == 0 ? [] : [("value", element.Value)];
        foreach ((string name, string text) in own.Concat(attributes.Select(attribute => (attribute.Name.LocalName, attribute.Value))))
        {
            writer.WritePropertyName(name);
            WriteValue(text, writer);
        }

        foreach (IGrouping<XName, XElement> children in element.Elements().GroupBy(child => child.Name))
        {
            writer.WritePropertyName(children.Key.LocalName);
            if (lists.Contains(children.Key))
            {
                writer.WriteStartArray();
                children.ToList().ForEach(child => Write(child, lists, writer));
                writer.WriteEndArray();
            }
            else
            {
                Write(children.First(), lists, writer);
            }
        }

        writer.WriteEndObject();
    }

    private static void WriteValue(string text, Utf8JsonWriter writer)
    {
        if (NumberIn(text.Trim()) is { } number)
        {
            writer.WriteNumberValue(number);
        }
        else
        {
            writer.WriteStringValue(text);
        }
    }

    [GeneratedRegex(@"^<([?!]|[\w:.-]+(\s+[\w:.-]+\s*=|\s*/?>\s*<))")]
    private static partial Regex Opening();

    /// <summary>With a leading zero or more digits, it is a name.</summary>
    [GeneratedRegex(@"^-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,20})?([eE][+-]?[0-9]{1,2})?\z")]
    private static partial Regex Number();
}
