using System.Globalization;
using System.Text.Json;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>The first tier of one period of a rate structure.</summary>
/// <param name="Price">rate + adj; null if it has neither.</param>
/// <param name="Sell">What energy fed back earns, if the tariff says.</param>
/// <param name="HasTiers">Whether further tiers follow.</param>
/// <param name="LacksRate">Whether the rate is left out.</param>
internal sealed record UrdbRate(double? Price, double? Sell, bool HasTiers, bool LacksRate = false);

/// <summary>The fields of one tariff of the OpenEI Utility Rate Database. Names match in any letter case.</summary>
internal sealed class UrdbRecord(Upload file, JsonElement root)
{
    public const string Energy = "energyratestructure", FlatDemand = "flatdemandstructure", TimedDemand = "demandratestructure";

    private const int Months = UrdbSchedule.Months;

    public bool IsTariff => (Field(root, Energy) ?? Field(root, FlatDemand) ?? Field(root, TimedDemand)) is not null;

    public string? Text(string name) => Field(root, name) is { } field ? Plain(field) : null;

    public double? Number(string name) => Number(root, name, name);

    /// <summary>Whether a field holds any number but zero, at any depth.</summary>
    public bool Charges(string name) => Field(root, name) is { } field && HasAmount(field);

    /// <summary>By period. Null if the tariff has no such structure.</summary>
    public UrdbRate[]? Rates(string name) => Field(root, name) is { } structure && List(structure, name) is { Length: > 0 } periods
        ? [.. periods.Select((tiers, i) => Rate(List(tiers, $"{name}[{i}]"), $"{name}[{i}][0]"))]
        : null;

    /// <summary>From a list with a period's index for each month.</summary>
    public UrdbSchedule ByMonth(string name, int periods) => UrdbSchedule.ByMonth(Indexes(Field(root, name), name, Months, periods));

    /// <summary>From the weekday and the weekend schedule of energy or of demand.</summary>
    public UrdbSchedule ByHour(string kind, int periods)
    {
        int[][] Schedule(string name) =>
            [.. List(Field(root, name), name, Months).Select((day, i) => Indexes(day, $"{name}[{i}]", TimeSpan.HoursPerDay, periods))];

        return new UrdbSchedule(Schedule(kind + "weekdayschedule"), Schedule(kind + "weekendschedule"));
    }

    private static JsonElement? Field(JsonElement owner, string name)
    {
        try
        {
            return owner.ValueKind != JsonValueKind.Object ? null : owner.EnumerateObject()
                .Where(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase) && field.Value.ValueKind != JsonValueKind.Null)
                .Select(field => (JsonElement?)field.Value)
                .FirstOrDefault();
        }
        catch (InvalidOperationException)
        {
            // A name holds half of a character.
            return null;
        }
    }

    private static string Plain(JsonElement value)
    {
        try
        {
            return value.ToString();
        }
        catch (InvalidOperationException)
        {
            // The text holds half of a character.
            return value.GetRawText();
        }
    }

    private static double? AsNumber(JsonElement value) =>
        double.TryParse(value.GetRawText().Trim('"'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number) ? number : null;

    private static bool HasAmount(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => value.EnumerateArray().Any(HasAmount),
        JsonValueKind.Object => value.EnumerateObject().Any(field => HasAmount(field.Value)),
        _ => AsNumber(value) is not (null or 0),
    };

    private UrdbRate Rate(JsonElement[] tiers, string path)
    {
        if (tiers is not [{ ValueKind: JsonValueKind.Object } first, ..])
        {
            throw file.Refuse(new NoTier(path));
        }

        double? Amount(string name) => Number(first, name, $"{path}.{name}");
        (double? rate, double? adjustment) = (Amount("rate"), Amount("adj"));
        return new UrdbRate(rate + adjustment ?? rate ?? adjustment, Amount("sell"), tiers.Length > 1, rate is null);
    }

    private double? Number(JsonElement owner, string name, string path) => Field(owner, name) is not { } value
        ? null
        : AsNumber(value) ?? throw file.Refuse(new NoTariffNumber(path, value.GetRawText().Trim('"')));

    private JsonElement[] List(JsonElement? value, string path, int? length = null) =>
        value is { ValueKind: JsonValueKind.Array } list && list.GetArrayLength() == (length ?? list.GetArrayLength())
            ? [.. list.EnumerateArray()]
            : throw file.Refuse(new NoTariffList(path, length));

    private int[] Indexes(JsonElement? value, string path, int length, int periods) =>
    [
        .. List(value, path, length).Select((entry, i) => AsNumber(entry) is { } index and >= 0 && index < periods && index % 1 == 0
            ? (int)index
            : throw file.Refuse(new NoTariffPeriod($"{path}[{i}]", entry.GetRawText(), periods))),
    ];
}
