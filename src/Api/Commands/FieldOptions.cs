using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using V2GService.Api.Http;
using V2GService.Infrastructure;

namespace V2GService.Api.Commands;

/// <summary>
/// Options that stand for the fields of a request. Their values go through the API's binder, so that both accept the same and
/// refuse in the same words.
/// </summary>
internal sealed class FieldOptions(Type request)
{
    private readonly Dictionary<string, Option<string>> _options = [];

    public static string FlagOf(string field) => "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(field);

    /// <summary>The doc comments of a request's fields, by property: the words that the API's document has too.</summary>
    public static Dictionary<string, string> MeaningsOf(Type request)
    {
        string prefix = $"P:{request.FullName}.", path = Path.ChangeExtension(request.Assembly.Location, ".xml");
        return XDocument.Load(path).Descendants("member")
            .Select(member => (Name: (string)member.Attribute("name")!, Words: member.Value))
            .Where(member => member.Name.StartsWith(prefix, StringComparison.Ordinal))
            .ToDictionary(
                member => member.Name[prefix.Length..],
                member => string.Join(' ', member.Words.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)));
    }

    public Option<string> Add(string field, string flag, string description)
    {
        Type declared = JsonBinder.FieldsOf(request)[field].Property.PropertyType, type = Nullable.GetUnderlyingType(declared) ?? declared;
        string shown = type.IsEnum ? string.Join('|', Enum.GetValues(type).Cast<Enum>().Select(Json.Name))
            : type == typeof(string) ? "text"
            : type == typeof(bool) ? "true|false"
            : type == typeof(DateTimeOffset) ? "time"
            : "number";
        ArgumentArity arity = type == typeof(bool) ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne;
        return _options[field] = new Option<string>(flag) { Description = description, HelpName = shown, Arity = arity };
    }

    public JsonObject Given(ParseResult parsed)
    {
        JsonObject given = [];
        foreach ((string field, Option<string> option) in _options)
        {
            // Only a switch can come with no value.
            if (parsed.GetResult(option) is { Implicit: false })
            {
                given[field] = JsonBinder.ValueOf(request, field, parsed.GetValue(option) ?? bool.TrueString);
            }
        }

        return given;
    }

    public string FlagFor(string field) => _options[field].Name;
}
