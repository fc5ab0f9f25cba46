using System.Globalization;
using System.Xml.Linq;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>A market document of IEC 62325, as ENTSO-E sends it, as a table. Its points are numbered from each period's start.</summary>
internal static class MarketDocumentSheet
{
    /// <summary>The curve type that leaves out each point that repeats the one before.</summary>
    private const string Blocks = "A03";

    /// <summary>A few points can stand for any number of rows, which must not fill the memory.</summary>
    private const int MostRows = 1_000_000;

    /// <summary>How many of a series' own fields are kept to tell it from the others.</summary>
    private const int MostLabels = 20;

    private static readonly string[] Amounts = ["price.amount", "imbalance_Price.amount", "quantity"];

    /// <summary>Null if the document is no such one.</summary>
    public static Sheet? Of(Upload file, XElement root)
    {
        XElement[] series = [.. root.All("TimeSeries")];
        XElement? point = series.SelectMany(each => each.All("Period")).SelectMany(period => period.All("Point")).FirstOrDefault();
        if (Array.Find(Amounts, name => point.Text(name) is not null) is not { } amount)
        {
            return null;
        }

        string[] labels = [.. series.SelectMany(Labels).Select(label => label.Name.LocalName).Distinct().Take(MostLabels)];
        string[] headings = ["start", "end", amount == "quantity" ? amount : "price", "unit", "resolution", .. labels];
        List<Row> rows = [new Row(0, [.. headings.Select(text => new Cell(text))])];
        foreach (XElement one in series)
        {
            ILookup<string, string> own = Labels(one).ToLookup(label => label.Name.LocalName, label => label.Value.Trim());
            Cell[] named = [.. labels.Select(label => new Cell(own[label].FirstOrDefault("")))];
            (Cell unit, bool repeats) = (new(UnitOf(one, amount)), one.Text("curveType") == Blocks);
            foreach (XElement period in one.All("Period"))
            {
                Cell resolution = new(period.Text("resolution") ?? "");
                foreach (Cell[] cells in Points(file, period, amount, repeats))
                {
                    rows.Add(rows.Count <= MostRows
                        ? new Row(rows.Count, [.. cells, unit, resolution, .. named])
                        : throw file.Refuse(new TooManyPoints(MostRows)));
                }
            }
        }

        return new Sheet("", rows);
    }

    /// <summary>Its number differs from day to day, and its units have a column of their own.</summary>
    private static IEnumerable<XElement> Labels(XElement series) => series.Elements()
        .Where(child => child.Name.LocalName is not ("Period" or "mRID" or "curveType") && !child.Name.LocalName.Contains("_Unit."))
        .SelectMany(child => child.DescendantsAndSelf()).Where(label => !label.HasElements);

    private static string UnitOf(XElement series, string amount) => amount == "quantity"
        ? series.Text("quantity_Measure_Unit.name")?.Replace("MAW", "MW") ?? ""
        : $"{series.Text("currency_Unit.name")}/{series.Text("price_Measure_Unit.name")}";

    private static IEnumerable<Cell[]> Points(Upload file, XElement period, string amount, bool repeats)
    {
        XElement? interval = period.All("timeInterval").FirstOrDefault();
        if (Time(interval.Text("start")) is not { } start || Time(interval.Text("end")) is not { } end
            || Durations.Parse(period.Text("resolution") ?? "") is not { TotalSeconds: >= 1 } step)
        {
            throw file.Refuse(new UnreadablePeriod(interval.Text("start") ?? "", period.Text("resolution") ?? ""));
        }

        double count = Math.Ceiling((end - start) / step);
        (double Position, string Text)[] points =
        [
            .. period.All("Point").Select(point => (Position: XmlSheet.NumberIn(point.Text("position")) ?? 0, point.Text(amount) ?? ""))
                .Where(point => point.Position >= 1 && point.Position <= count).OrderBy(point => point.Position),
        ];
        foreach ((int i, (double position, string text)) in points.Index())
        {
            Cell value = XmlSheet.NumberIn(text) is { } number ? Cell.Of(number) : new Cell(text);
            double next = !repeats ? position + 1 : i + 1 < points.Length ? points[i + 1].Position : count + 1;
            for (double at = position; at < next; at++)
            {
                yield return [XmlSheet.TimeCell(start + ((at - 1) * step)), XmlSheet.TimeCell(start + (at * step)), value];
            }
        }
    }

    private static DateTimeOffset? Time(string? text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
        && time.Year is >= Faults.FirstYear and <= Faults.LastYear ? time : null;
}
