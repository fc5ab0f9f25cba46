using System.Globalization;
using System.Text.Json;
using V2GService.Infrastructure.Import.Bytes;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>Finds the tariff in a JSON document: bare, anywhere in a reply, inside a string, or as one of several.</summary>
internal static class UrdbFinder
{
    public const string Part = "tariffWhere", Number = "number";

    /// <summary>JSON inside a string begins to count its depth anew.</summary>
    private const int MostDepth = 64;

    /// <summary>What tells tariffs, and the versions of one, apart.</summary>
    private static readonly string[] Telling = ["name", "startdate", "label"];

    public static UrdbRecord Find(Upload file, ImportContext context)
    {
        file = Archives.Unpack(file, context.Limits);
        UrdbRecord[] all = [.. Within(file, JsonText.Parse(file, Encodings.Detect(file, context)), 0)];
        (int Number, UrdbRecord Tariff)[] numbered = [.. all.Select((tariff, index) => (index + 1, tariff))];
        List<(string Heading, string Values)> conditions = context.Request.TariffWhere is { } where ? RowFilter.Split(where, Part) : [];
        (int Number, UrdbRecord Tariff)[] chosen =
            Array.FindAll(numbered, each => conditions.TrueForAll(condition => Meets(each.Number, each.Tariff, condition)));
        if (chosen is not [var (number, only)])
        {
            IEnumerable<(int Number, UrdbRecord Tariff)> offered = chosen.Length > 0 ? chosen : numbered;
            throw file.Refuse(all.Length == 0
                ? new NoTariff()
                : new OpenTariff([.. offered.Select(each => (each.Number, Describe(each.Tariff)))], NoneMatches: chosen.Length == 0));
        }

        if (all.Length > 1)
        {
            context.Note(file, new TariffUsed(number, all.Length, Describe(only)));
        }

        return only;
    }

    private static string[] Describe(UrdbRecord tariff) => [.. Telling.Select(tariff.Text).OfType<string>()];

    private static bool Meets(int number, UrdbRecord tariff, (string Field, string Value) condition)
    {
        (string field, string wanted) = (condition.Field.Trim(), condition.Value.Trim());
        string text = field.Equals(Number, StringComparison.OrdinalIgnoreCase)
            ? number.ToString(CultureInfo.InvariantCulture)
            : tariff.Text(field) ?? "";
        return wanted is [.. var stem, '*']
            ? text.StartsWith(stem, StringComparison.OrdinalIgnoreCase)
            : text.Equals(wanted, StringComparison.OrdinalIgnoreCase);
    }

    private static IEnumerable<UrdbRecord> Within(Upload file, JsonElement value, int depth)
    {
        value = JsonText.Unquoted(value);
        IEnumerable<JsonElement> children = value.ValueKind switch
        {
            JsonValueKind.Object when depth < MostDepth => value.EnumerateObject().Select(field => field.Value),
            JsonValueKind.Array when depth < MostDepth => value.EnumerateArray(),
            _ => [],
        };
        return new UrdbRecord(file, value) is { IsTariff: true } tariff
            ? [tariff]
            : children.SelectMany(child => Within(file, child, depth + 1));
    }
}
