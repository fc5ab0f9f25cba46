using System.Globalization;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>AEMO's NEM12 meter data as a table: a 200 record names a channel, and each 300 record holds one day of it.</summary>
internal static class Nem12Sheet
{
    public const string TimeHeading = "NEM12 interval start";

    private const int RowsJudged = 10;
    private const int MeterAt = 1, ChannelAt = 4, UnitAt = 7, MinutesAt = 8, DateAt = 1, FirstValueAt = 2;

    public static bool IsNem12(Sheet sheet) => sheet.Rows.Take(RowsJudged).ToArray() is var head
        && head.Zip(head.Skip(1)).Any(pair => (pair.First[0].Text, pair.Second[0].Text) is ("200", "300") && IsDay(pair.Second));

    public static Sheet Open(Upload file, Sheet records) => records with { Rows = Rows(file, records.Rows), Format = "nem12" };

    private static bool IsDay(Row record) => Cell.IsStamp(record[DateAt]);

    private static IEnumerable<Row> Rows(Upload file, IEnumerable<Row> records)
    {
        yield return new Row(0, [new(TimeHeading), new("NMI"), new("Channel"), new("Value"), new("Unit")]);
        Row channel = new(0, []);
        foreach (Row record in records)
        {
            channel = record[0].Text == "200" ? record : channel;
            if (record[0].Text != "300")
            {
                continue;
            }

            bool hasLength = int.TryParse(channel[MinutesAt].Text, CultureInfo.InvariantCulture, out int minutes) && minutes > 0;
            int count = hasLength ? (int)TimeSpan.MinutesPerDay / minutes : 0;
            Cell quality = record[FirstValueAt + count];
            if (count == 0 || record.Cells.Length < FirstValueAt + count || Numeral.IsNumber(quality))
            {
                throw file.Refuse(new UnevenNem12Day(record.Number));
            }

            for (int i = 0; i < count; i++)
            {
                Cell time = new(FormattableString.Invariant($"{record[DateAt].Text} {TimeSpan.FromMinutes(i * minutes):hh\\:mm}"));

                // The quality N stands for no data, and its values are zeros.
                Cell value = quality.Text == "N" ? Cell.Blank : record[FirstValueAt + i];
                yield return new Row(record.Number, [time, channel[MeterAt], channel[ChannelAt], value, channel[UnitAt]]);
            }
        }
    }
}
