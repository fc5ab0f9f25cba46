using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using V2GService.Infrastructure;

namespace V2GService.Api.Http;

/// <summary>
/// Builds a request record from JSON. A serializer stops at the first fault; this goes on, so that one answer names every
/// unknown, missing and mistyped field. Names match in any letter case, and null stands for a field's default.
/// </summary>
internal sealed partial class JsonBinder(Faults faults)
{
    /// <summary>A fault quotes users' values and names whole up to these lengths, and cuts longer ones short.</summary>
    private const int LongestValueShown = 60, LongestNameShown = 100;

    /// <summary>Far beyond any limit, so a longer list is refused before it is built.</summary>
    private const int MostEntries = 2_000_000;

    private static readonly ConcurrentDictionary<Type, Dictionary<string, Field>> Shapes = new();
    private static readonly MethodInfo BindListMethod =
        typeof(JsonBinder).GetMethod(nameof(BindList), BindingFlags.NonPublic | BindingFlags.Instance)!;

    private static readonly JsonElement EmptyObject = JsonDocument.Parse("{}").RootElement;

    /// <summary>What a stored instance has beyond a posted one, so that what was read can be posted again.</summary>
    private static readonly HashSet<string> Dropped = new(["id", "warnings", "createdAt"], StringComparer.OrdinalIgnoreCase);

    /// <summary>The same of a site.</summary>
    private static readonly HashSet<string> DroppedOfSite =
        new(["id", "createdAt", "updates", "fallbacks", "planJobId", "state"], StringComparer.OrdinalIgnoreCase);

    /// <summary>The fields that a request type accepts, by name.</summary>
    public static Dictionary<string, Field> FieldsOf(Type type) => Shapes.GetOrAdd(type, static shape => shape.GetProperties()
        .Where(property => property.SetMethod is { IsPublic: true })
        .Select(FieldOf)
        .ToDictionary(field => field.Name, StringComparer.OrdinalIgnoreCase));

    /// <summary>The JSON for a field that came as text, in a form or as an argument.</summary>
    public static JsonValue ValueOf(Type request, string name, string text)
    {
        Type? type = FieldsOf(request).GetValueOrDefault(name)?.Property.PropertyType;
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return type == typeof(bool?) && bool.TryParse(text, out bool flag) ? JsonValue.Create(flag)
            : type != typeof(string) && isNumber && double.IsFinite(number) ? JsonValue.Create(number)
            : JsonValue.Create(text.Length == 1 ? text : text.Trim());
    }

    public static bool IsNamed(JsonProperty member, string name) =>
        name.Equals(Text(() => member.Name), StringComparison.OrdinalIgnoreCase);

    public T Bind<T>(JsonElement element) => (T)BindObject(element, typeof(T), "");

    private static Field FieldOf(PropertyInfo property) =>
        new(JsonNamingPolicy.CamelCase.ConvertName(property.Name), property, property.IsDefined(typeof(RequiredMemberAttribute)));

    private static bool IsInt32(decimal number) => number % 1 == 0 && number is >= int.MinValue and <= int.MaxValue;

    private static IEnumerable<Enum> Choices(Type type) => Enum.GetValues(type).Cast<Enum>();

    private static string Shown(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => "An object",
        JsonValueKind.Array => "A list",
        _ => element.GetRawText() is { Length: > LongestValueShown } text ? Faults.Show(text.Trim('"')) : element.GetRawText(),
    };

    /// <summary>Null for an escape that is half of a character.</summary>
    private static string? Text(Func<string?> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    private static bool IsList(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ImmutableArray<>);

    private object BindObject(JsonElement element, Type type, string prefix)
    {
        Dictionary<string, Field> fields = FieldsOf(type);
        object target = Activator.CreateInstance(type)!;
        Dictionary<Field, bool> given = [];
        foreach (JsonProperty member in element.EnumerateObject())
        {
            string name = Text(() => member.Name) ?? "?";
            if (!fields.TryGetValue(name, out Field? field))
            {
                if (!(type == typeof(Instance) ? Dropped : type.IsAssignableTo(typeof(LiveSite)) ? DroppedOfSite : []).Contains(name))
                {
                    string shown = name.Length > LongestNameShown ? Faults.Show(name) : name;
                    faults.Add(prefix + shown, $"There is no such field. The fields here are {string.Join(", ", fields.Keys)}.");
                }
            }
            else if (!given.TryAdd(field, member.Value.ValueKind != JsonValueKind.Null))
            {
                faults.Add(prefix + field.Name, "This field is given twice.");
            }
            else if (given[field])
            {
                // A schedule's key may be a point's index, which callers naturally send as a number.
                field.Property.SetValue(target, field.Name == "schedule" && member.Value.ValueKind == JsonValueKind.Number
                    ? member.Value.GetRawText()
                    : BindValue(member.Value, field.Property.PropertyType, prefix + field.Name));
            }
        }

        foreach (Field field in fields.Values.Where(field => field.IsRequired && !given.GetValueOrDefault(field)))
        {
            faults.AddUnreadable(prefix + field.Name, "This field is required.");
            field.Property.SetValue(target, StandIn(field.Property.PropertyType, prefix + field.Name));
        }

        return target;
    }

    private object? BindValue(JsonElement element, Type declared, string path)
    {
        Type type = Nullable.GetUnderlyingType(declared) ?? declared;
        bool number = element.ValueKind == JsonValueKind.Number;
        string? text = element.ValueKind == JsonValueKind.String ? Text(element.GetString) : null;
        (object? value, string wanted) = type switch
        {
            _ when type == typeof(double) => (
                number && element.TryGetDouble(out double real) && double.IsFinite(real) ? real : null,
                "a finite number"),
            _ when type == typeof(int) => (
                number && element.TryGetDecimal(out decimal whole) && IsInt32(whole) ? (int)whole : null,
                "a whole number of at most nine digits"),
            _ when type == typeof(long) => (
                number && element.TryGetInt64(out long large) ? large : null,
                "a whole number of at most 18 digits"),
            _ when type == typeof(bool) => (
                element.ValueKind is JsonValueKind.True or JsonValueKind.False ? element.GetBoolean() : null,
                "true or false"),
            _ when type == typeof(string) => (text, "valid text in quotes"),
            _ when type == typeof(Guid) => (Guid.TryParse(text, out Guid id) ? id : null, "an id that this service gave out"),
            _ when type == typeof(DateTimeOffset) => (
                text is null ? null : Time(text),
                "an ISO 8601 time with an offset, such as 2019-04-17T06:00:00-07:00"),
            { IsEnum: true } => (
                Choices(type).FirstOrDefault(choice => choice.ToString().Equals(text, StringComparison.OrdinalIgnoreCase)),
                "one of " + string.Join(", ", Choices(type).Select(Json.Name))),
            _ when IsList(type) => (element.ValueKind == JsonValueKind.Array ? InvokeBindList(type, element, path) : null, "a list"),
            _ => (element.ValueKind == JsonValueKind.Object ? BindObject(element, type, path + ".") : (object?)null, "an object"),
        };
        if (value is null)
        {
            faults.AddUnreadable(path, $"{Shown(element)} is not allowed: it must be {wanted}.");
        }

        return value ?? StandIn(type, path);
    }

    private object? StandIn(Type type, string path) => type == typeof(string) ? ""
        : IsList(type) ? type.GetField("Empty")!.GetValue(null)
        : type.IsValueType ? Activator.CreateInstance(type)
        : BindObject(EmptyObject, type, path + ".");

    private object? InvokeBindList(Type type, JsonElement element, string path) =>
        BindListMethod.MakeGenericMethod(type.GenericTypeArguments)
            .Invoke(this, BindingFlags.DoNotWrapExceptions, null, [element, path], null);

    private ImmutableArray<T> BindList<T>(JsonElement element, string path)
    {
        if (element.GetArrayLength() > MostEntries)
        {
            throw new InvalidInputException(
                path, $"{element.GetArrayLength()} entries are not allowed: see the limits MaxVehicles and MaxPeriods.");
        }

        T[] items = [.. element.EnumerateArray().Select((item, index) => (T)BindValue(item, typeof(T), $"{path}[{index}]")!)];
        return ImmutableCollectionsMarshal.AsImmutableArray(items);
    }

    /// <summary>ISO 8601 with an offset, also as databases and strftime write it: with a space for the T, or with -0700.</summary>
    private static DateTimeOffset? Time(string text)
    {
        Match match = WithOffset().Match(text);
        string minutes = match.Groups["minutes"].Success ? $":{match.Groups["minutes"]}" : "";
        string strict = $"{match.Groups["date"]}T{match.Groups["clock"]}{match.Groups["offset"]}{minutes}";
        return match.Success && JsonSerializer.SerializeToElement(strict).TryGetDateTimeOffset(out DateTimeOffset time) ? time : null;
    }

    [GeneratedRegex(@"^(?<date>[0-9-]{10})[T ](?<clock>[0-9:.]+) ?((?<offset>Z)|(?<offset>[+-][0-9]{2})(:?(?<minutes>[0-9]{2}))?)\z")]
    private static partial Regex WithOffset();

    internal sealed record Field(string Name, PropertyInfo Property, bool IsRequired);
}
