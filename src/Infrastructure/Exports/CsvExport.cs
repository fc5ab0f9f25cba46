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

    /// <summary>Columns keep their places. The objective's follow this many metrics, and further metrics go at the end.</summary>
    private const int EarlyMetrics = 14;

    /// <summary>gapOfSaving follows this many metrics.</summary>
    private const int LaterMetrics = 22;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    /// <summary>The value stands among the objective's columns.</summary>
    private static readonly JsonPropertyInfo[] MetricColumns =
        [.. Json.Options.GetTypeInfo(typeof(Metrics)).Properties.Where(column => column.Name != "value")];

    /// <summary>One row a point.</summary>
    public static Task WriteAsync(Stream stream, Front front) => WriteAsync(
        stream,
        [
            "index", "knee", "budgetPpm", "rampLowerBound", "gap", .. MetricColumns.Take(EarlyMetrics).Select(column => column.Name),
            "objective", "value", "lowerBound", "dischargePrice", "cheapest",
            .. MetricColumns.Take(EarlyMetrics..LaterMetrics).Select(column => column.Name),
            "gapOfSaving", .. MetricColumns.Skip(LaterMetrics).Select(column => column.Name),
        ],
        front.Points.Select(object?[] (point) =>
        [
            point.Index, point.Index == front.KneeIndex, point.BudgetPpm, point.RampLowerBound, point.Gap,
            .. MetricColumns.Take(EarlyMetrics).Select(column => column.Get!(point.Metrics)),
            Json.Name(front.Objective), point.Metrics.ValueOf(front.Objective), point.LowerBound, point.DischargePrice,
            point.Index == front.CheapestIndex,
            .. MetricColumns.Take(EarlyMetrics..LaterMetrics).Select(column => column.Get!(point.Metrics)),
            point.GapOfSaving, .. MetricColumns.Skip(LaterMetrics).Select(column => column.Get!(point.Metrics)),
        ]));

    /// <summary>
    /// One row a vehicle and period. With circuits, each row also has the vehicle's circuit and that circuit's load; where the site can
    /// curtail, the solar that it curtails; and where any vehicle has a count, its own.
    /// </summary>
    public static Task WriteAsync(Stream stream, ScheduleResult result, ScheduleDocument schedule)
    {
        Instance instance = result.Lot.Instance;
        string[] times = [.. schedule.NetLoadKw.Select((_, t) => Faults.Show(result.Lot.Horizon.StartOf(t)))];
        var limits = schedule.Limits.ToDictionary(limit => limit.Id);
        var circuits = instance.Vehicles.Where(vehicle => vehicle.CircuitId is not null)
            .ToDictionary(vehicle => vehicle.Id, vehicle => limits[vehicle.CircuitId!]);
        (bool hasCircuits, bool hasCounts) = (instance.Circuits?.Length > 0, result.Lot.HasCounts);
        object?[] Row(VehicleSchedule vehicle, int i)
        {
            (int t, LimitUse? circuit) = (vehicle.FirstPeriod + i, circuits.GetValueOrDefault(vehicle.Id));
            object?[] own = [AsText(vehicle.Id), t, times[t], vehicle.PowerKw[i], vehicle.EnergyKwh[i], vehicle.EnergyKwh[i + 1]];
            own = hasCircuits ? [.. own, AsText(circuit?.Id ?? ""), circuit?.LoadKw[t]] : own;
            own = schedule.CurtailedKw is { } curtailed ? [.. own, curtailed[t]] : own;
            return hasCounts ? [.. own, vehicle.Count] : own;
        }

        object?[] header = ["vehicleId", "period", "time", "powerKw", "startKwh", "endKwh"];
        header = hasCircuits ? [.. header, "circuitId", "circuitKw"] : header;
        header = schedule.CurtailedKw is null ? header : [.. header, "curtailedKw"];
        IEnumerable<object?[]> rows = schedule.Vehicles.SelectMany(vehicle => vehicle.PowerKw.Select((_, i) => Row(vehicle, i)));
        return WriteAsync(stream, hasCounts ? [.. header, "count"] : header, rows);
    }

    /// <summary>One row a period, and one column a circuit.</summary>
    public static Task WriteAsync(Stream stream, IEnumerable<TimeseriesRow> series) => WriteAsync(
        stream,
        [.. series.First().Fields().Select(field => field.Key)],
        series.Select(object?[] (row) =>
            [.. row.Fields().Select(field => field.Value is DateTimeOffset time ? Faults.Show(time) : field.Value)]));

    /// <summary>One row a record, and one column a field, named as in JSON.</summary>
    public static Task WriteRecordsAsync<T>(Stream stream, IEnumerable<T> records)
        where T : class
    {
        IList<JsonPropertyInfo> columns = Json.Options.GetTypeInfo(typeof(T)).Properties;
        static object? Cell(object? value) =>
            value is DateTimeOffset time ? Faults.Show(time) : value is string text ? AsText(text) : value;

        return WriteAsync(
            stream,
            [.. columns.Select(column => column.Name)],
            records.Select(object?[] (record) => [.. columns.Select(column => Cell(column.Get!(record)))]));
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
