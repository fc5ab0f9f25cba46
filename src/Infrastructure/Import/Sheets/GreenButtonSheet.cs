using System.Xml.Linq;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>A Green Button feed (NAESB ESPI) as a table. Each block's unit and direction are in a ReadingType that it links to.</summary>
internal static class GreenButtonSheet
{
    private const double LastUnixSecond = 7e9, LargestPower = 12;

    /// <summary>By ESPI's codes, as the flows are.</summary>
    private static readonly Dictionary<string, string> Units = new() { ["72"] = "Wh", ["38"] = "W" };

    private static readonly Dictionary<string, string> Flows = new() { ["1"] = "delivered", ["4"] = "net", ["19"] = "received" };

    /// <summary>Null if the document is no such feed. Readings of gas, water and reactive power are left out.</summary>
    public static Sheet? Of(Upload file, XElement root)
    {
        List<(XElement Block, XElement? Type, string Meter)> blocks = [.. Blocks(root)];
        if (blocks.Count == 0)
        {
            return null;
        }

        Dictionary<(string, XElement?), int> numbers = [];
        List<Row> rows = [new Row(0, [new("Start"), new("End"), new("Usage"), new("Unit"), new("Series")])];
        foreach (IGrouping<XElement?, (XElement Block, XElement? Type, string Meter)> kind in blocks.GroupBy(each => each.Type))
        {
            if (Units.GetValueOrDefault(kind.Key.Text("uom") ?? "72") is not { } unit)
            {
                continue;
            }

            double power = XmlSheet.NumberIn(kind.Key.Text("powerOfTenMultiplier")) ?? 0;
            string flow = Flows.GetValueOrDefault(kind.Key.Text("flowDirection") ?? "", "usage");
            Cell unitCell = kind.Key.Text("uom") is null || Math.Abs(power) > LargestPower ? Cell.Blank : new Cell(unit);
            foreach ((XElement block, _, string meter) in kind)
            {
                numbers.TryAdd((meter, kind.Key), numbers.Count + 1);
                Cell series = new(FormattableString.Invariant($"{flow} {numbers[(meter, kind.Key)]}"));
                foreach (XElement reading in block.All("IntervalReading"))
                {
                    rows.Add(new Row(rows.Count, [.. Interval(reading), Value(reading, power), unitCell, series]));
                }
            }
        }

        return rows.Count > 1 ? new Sheet("", rows) : throw file.Refuse(new NoElectricity());
    }

    private static Cell Value(XElement reading, double power) => XmlSheet.NumberIn(reading.Text("value")) is { } value
        ? Cell.Of(power < 0 ? value / Math.Pow(10, -power) : value * Math.Pow(10, power))
        : new Cell(reading.Text("value") ?? "");

    private static Cell[] Interval(XElement reading)
    {
        static Cell Time(double? seconds) =>
            seconds is >= 0 and < LastUnixSecond ? XmlSheet.TimeCell(DateTimeOffset.UnixEpoch.AddSeconds(seconds.Value)) : Cell.Blank;

        XElement? period = reading.All("timePeriod").FirstOrDefault();
        double? start = XmlSheet.NumberIn(period.Text("start"));
        return [Time(start), Time(start + XmlSheet.NumberIn(period.Text("duration")))];
    }

    /// <summary>Where the links lead nowhere, a block has the type that came last before it, or else the first.</summary>
    private static IEnumerable<(XElement Block, XElement? Type, string Meter)> Blocks(XElement root)
    {
        static IEnumerable<XElement> Contents(XElement entry, string name) => entry.All("content").SelectMany(each => each.All(name));
        static IEnumerable<string> Links(XElement entry, string relation) => entry.All("link")
            .Where(link => (string?)link.Attribute("rel") == relation).Select(link => (string?)link.Attribute("href") ?? "");

        XElement[] entries = [.. root.All("entry")];
        ILookup<string, XElement> types = entries
            .SelectMany(entry => Contents(entry, "ReadingType").Take(1), (entry, type) => (entry, type))
            .SelectMany(each => Links(each.entry, "self"), (each, self) => (self, each.type))
            .ToLookup(each => each.self, each => each.type);
        Dictionary<string, XElement?> typeOfMeter = [];
        foreach (XElement entry in entries.Where(entry => Contents(entry, "MeterReading").Any()))
        {
            XElement? type = Links(entry, "related").SelectMany(link => types[link]).FirstOrDefault();
            typeOfMeter.TryAdd(Links(entry, "self").FirstOrDefault(""), type);
        }

        XElement? last = entries.SelectMany(entry => Contents(entry, "ReadingType")).FirstOrDefault();
        foreach (XElement entry in entries)
        {
            last = Contents(entry, "ReadingType").FirstOrDefault() ?? last;
            string meter = Links(entry, "up").Concat(Links(entry, "self")).FirstOrDefault("").Split("/IntervalBlock")[0];
            foreach (XElement block in Contents(entry, "IntervalBlock"))
            {
                yield return (block, (meter.Length > 0 ? typeOfMeter.GetValueOrDefault(meter) : null) ?? last, meter);
            }
        }
    }
}
