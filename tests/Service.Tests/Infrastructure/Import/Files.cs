using System.Collections.Immutable;
using System.IO.Compression;
using System.Security;
using System.Text;
using System.Text.Json;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Import;
using V2GService.Infrastructure.Import.Instances;

namespace V2GService.Service.Tests;

internal static class Files
{
    /// <summary>17 April 2019 in Berlin, 06:00 to 09:00, by the hour.</summary>
    public static readonly ImportRequest Morning = new()
    {
        TimeZone = "Europe/Berlin",
        Start = "2019-04-17T06:00",
        End = "2019-04-17T09:00",
        PeriodMinutes = 60,
    };

    public const string AnyLoad = "Time,Load (kW)\n00:00,1\n12:00,1";

    public static (Instance Instance, ImmutableArray<Notice> Warnings) Read(
        object load, object? vehicles = null, ImportRequest? request = null, Limits? limits = null) =>
        ReadParts(request ?? Morning, limits ?? new Limits(), [("load", load), ("vehicles", vehicles)]);

    /// <summary>Files by part, with any load unless one is among them.</summary>
    public static (Instance Instance, ImmutableArray<Notice> Warnings) With(ImportRequest request, params (string, object?)[] files) =>
        ReadParts(request, new Limits(), [("load", AnyLoad), .. files]);

    public static Fault RefusalWith(ImportRequest request, params (string, object?)[] files) =>
        Assert.Single(Assert.Throws<InvalidInputException>(() => With(request, files)).Faults);

    /// <summary>The parts that a refusal names, in alphabetical order.</summary>
    public static string[] OpenParts(ImportRequest request, params (string, object?)[] files) =>
        [.. Assert.Throws<InvalidInputException>(() => With(request, files)).Faults.Select(fault => fault.Path).Order()];

    public static double[] LoadOf(object load, ImportRequest? request = null) => [.. Read(load, request: request).Instance.BaseLoadKw];

    public static byte[] Layout(string name) =>
        File.ReadAllBytes(Path.Combine(Lots.Root, "tests", "Service.Tests", "Infrastructure", "Import", "Layouts", name));

    public static Fault Refusal(object load, object? vehicles = null, ImportRequest? request = null) =>
        Assert.Single(Assert.Throws<InvalidInputException>(() => Read(load, vehicles, request)).Faults);

    /// <summary>The least xlsx that Excel opens. Cells are text, numbers, dates, or numbers with one format of their own.</summary>
    public static byte[] Workbook(params (string Name, object[][] Rows)[] sheets)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(object value) => value switch
        {
            string text => $"<c t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            ValueTuple<double, string> formatted => FormattableString.Invariant($"<c s=\"2\"><v>{formatted.Item1}</v></c>"),
            DateTime time => FormattableString.Invariant($"<c s=\"1\"><v>{time.ToOADate()}</v></c>"),
            _ => FormattableString.Invariant($"<c><v>{value}</v></c>"),
        };

        static string Link(string id, string type, string target) =>
            $"<Relationship Id=\"{id}\" Type=\"{Relations}/{type}\" Target=\"{target}\"/>";

        IEnumerable<object> cells = sheets.SelectMany(sheet => sheet.Rows).SelectMany(row => row);
        string format = SecurityElement.Escape(cells.OfType<(double, string)>().FirstOrDefault((0, "0")).Item2);
        string listed = string.Concat(sheets.Select((sheet, i) => $"<sheet name=\"{sheet.Name}\" sheetId=\"{i + 1}\" r:id=\"r{i}\"/>"));
        string linked = string.Concat(sheets.Select((_, i) => Link($"r{i}", "worksheet", $"worksheets/sheet{i}.xml")));
        Dictionary<string, string> parts = new()
        {
            ["xl/workbook.xml"] = $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets>{listed}</sheets></workbook>",
            ["xl/_rels/workbook.xml.rels"] = "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                + $"{Link("s", "styles", "styles.xml")}{linked}</Relationships>",
            ["xl/styles.xml"] = $"<styleSheet {Main}><numFmts><numFmt numFmtId=\"164\" formatCode=\"{format}\"/></numFmts><cellXfs>"
                + "<xf numFmtId=\"0\"/><xf numFmtId=\"22\" applyNumberFormat=\"1\"/><xf numFmtId=\"164\" applyNumberFormat=\"1\"/>"
                + "</cellXfs></styleSheet>",
        };
        foreach ((int i, (_, object[][] rows)) in sheets.Index())
        {
            string data = string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"));
            parts[$"xl/worksheets/sheet{i}.xml"] = $"<worksheet {Main}><sheetData>{data}</sheetData></worksheet>";
        }

        using MemoryStream file = new();
        using (ZipArchive archive = new(file, ZipArchiveMode.Create))
        {
            foreach ((string name, string xml) in parts)
            {
                using StreamWriter writer = new(archive.CreateEntry(name).Open());
                writer.Write(xml);
            }
        }

        return file.ToArray();
    }

    public static ImportFiles Uploads(params (string Part, object? Content)[] files) => ImportFiles.Of(name =>
        Array.FindLast(files, file => file.Part == name).Content is { } content
            ? new Upload(name, name + ".file", content as byte[] ?? Encoding.UTF8.GetBytes((string)content))
            : null);

    /// <summary>A URDB schedule in which one hour of each day is in period 1.</summary>
    public static string Schedule(int dearHour) =>
        JsonSerializer.Serialize(Enumerable.Repeat(Enumerable.Range(0, 24).Select(hour => hour == dearHour ? 1 : 0), 12));

    /// <summary>A tariff whose price is 0.1, and from 07:00 to 08:00 that of the tier given.</summary>
    public static string UrdbWith(string fields, string dearTier = "\"rate\": 0.3") => $$"""
        {{{fields}} "energyratestructure": [[{"rate": 0.1}], [{ {{dearTier}} }]],
         "energyweekdayschedule": {{Schedule(7)}}, "energyweekendschedule": {{Schedule(7)}} }
        """;

    private static (Instance, ImmutableArray<Notice>) ReadParts(ImportRequest request, Limits limits, (string, object?)[] files)
    {
        (Lot lot, ImmutableArray<Notice> warnings) = Importer.Import(request, Uploads(files), limits, new Faults());
        return (lot.Instance, warnings);
    }
}
