using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>Reads a list of circuits.</summary>
internal static class CircuitReader
{
    /// <summary>One row a circuit: its name, its parent and its limits.</summary>
    public static Circuit[] Read(Upload file, ImportContext context)
    {
        var table = TableFinder.Open(file, context, Roles.ListedCircuit, Roles.ImportLimit, Roles.ExportLimit);
        ColumnFinder find = new(table, context);
        Measure? Limit(ColumnRole role) =>
            find.Amount(role, null, find.UnlessOwn(role, null, context.Request.PowerUnit), "powerUnit", Quantity.Power);

        Column id = find.Names(Roles.ListedCircuit, null) ?? throw table.Lacks(Roles.ListedCircuit);
        Column? parent = find.Names(Roles.ParentCircuit, null);
        (Measure? import, Measure? export) = (Limit(Roles.ImportLimit), Limit(Roles.ExportLimit));
        _ = import ?? export ?? throw table.Lacks(Roles.ImportLimit);
        find.Report();

        // Two rows more than are allowed, a sum among them, are enough for the refusal.
        Row[] rows = [.. table.Rows.Take(LimitRules.MostCircuits + 2)];
        HashSet<string?> parents = [.. rows.Select(row => row.NameIn(parent?.Index))];
        if (rows is [.., var last] && last.NameIn(id.Index) is { } name && Vocabulary.IsNoName(name) && !parents.Contains(name))
        {
            context.SkipRow(file, table.Place(last), SkipCause.NoCircuit, name);
            rows = rows[..^1];
        }

        IEnumerable<Measure> limits = new[] { import, export }.OfType<Measure>();
        Numbers numbers = new(table, rows.SelectMany(row => limits.Select(limit => row[limit.Column.Index])), context);
        double? Kw(Row row, Measure? limit) => row.NameIn(limit?.Column?.Index) is not { } text ? null : limit!.Unit.Convert(
            numbers.Read(row[limit.Column.Index]) ?? throw file.Refuse(new UnreadableLimit(table.Place(row), text)));

        return Array.ConvertAll(rows, row => new Circuit
        {
            Id = row.NameIn(id.Index) ?? throw file.Refuse(new UnnamedCircuit(table.Place(row))),
            ParentId = row.NameIn(parent?.Index),
            ImportLimitKw = Kw(row, import),
            ExportLimitKw = Kw(row, export),
        });
    }
}
