using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json.Serialization.Metadata;
using CsvHelper;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Exports;

/// <summary>CSV for spreadsheets: UTF-8 with a byte-order mark, which Excel needs, and no cell that it would run as a formula.</summary>
internal static class CsvExport
{
    private const int BufferChars = 32 * 1024;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");
    private static readonly IList<JsonPropertyInfo> MetricColumns = Json.Options.GetTypeInfo(typeof(Metrics)).Properties;

    /// <summary>One row a point.</summary>
    public static Task WriteAsync(Stream stream, Front front) => WriteAsync(
        stream,
        ["index", "knee", "budgetPpm", "rampLowerBound", "gap", .. MetricColumns.Select(column => column.Name)],
        front.Points.Select(object?[] (point) =>
        [
            point.Index, point.Index == front.KneeIndex, point.BudgetPpm, point.RampLowerBound, point.Gap,
            .. MetricColumns.Select(column => column.Get!(point.Metrics)),
        ]));

    /// <summary>One row a vehicle and period.</summary>
    public static Task WriteAsync(Stream stream, ScheduleResult result, ScheduleDocument schedule)
    {
        string[] times = [.. schedule.NetLoadKw.Select((_, t) => Faults.Show(result.Lot.Horizon.StartOf(t)))];
        IEnumerable<object?[]> Rows(VehicleSchedule vehicle) => times.Select(object?[] (time, t) =>
            [AsText(vehicle.Id), t, time, vehicle.PowerKw[t], vehicle.EnergyKwh[t], vehicle.EnergyKwh[t + 1]]);

        return WriteAsync(stream, ["vehicleId", "period", "time", "powerKw", "startKwh", "endKwh"], schedule.Vehicles.SelectMany(Rows));
    }

    /// <summary>
    /// An apostrophe in front keeps a spreadsheet from reading users' text as a formula. Numbers never come here, so a minus sign stays
    /// one.
    /// </summary>
    public static string AsText(string text) =>
        text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..] || text is ['\t' or '\r' or '\n', ..]
            ? "'" + text
            : text;

    private static async Task WriteAsync(Stream stream, object?[] header, IEnumerable<object?[]> rows)
    {
        await using StreamWriter text = new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true), BufferChars, leaveOpen: true);
        await using CsvWriter csv = new(text, CultureInfo.InvariantCulture);
        foreach (object?[] row in rows.Prepend(header))
        {
            foreach (object? cell in row)
            {
                // Where Excel splits at semicolons, it would see a new cell after one; quoting keeps the id whole.
                string value = cell is bool flag ? (flag ? "true" : "false") : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";
                csv.WriteField(value, shouldQuote: value.AsSpan().ContainsAny(NeedQuotes) || value != value.Trim());
            }

            await csv.NextRecordAsync();
        }
    }
}
