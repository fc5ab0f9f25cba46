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
        var table = TableFinder.Open(file, context, Roles.ListedCircuit, Roles.ImportLimit, Roles.ExportLimit, Roles.MaxAmps);
        ColumnFinder find = new(table, context);
        Measure? Limit(ColumnRole role) =>
            find.Amount(role, null, find.UnlessOwn(role, null, context.Request.PowerUnit), "powerUnit", Quantity.Power);

        Column id = find.Names(Roles.ListedCircuit, null) ?? throw table.Lacks(Roles.ListedCircuit);
        Column? parent = find.Names(Roles.ParentCircuit, null);
        (Measure? import, Measure? export) = (Limit(Roles.ImportLimit), Limit(Roles.ExportLimit));
        bool HoldsAmperes(Column column) => table.Mostly(column, Answers.IsAmperes);
        Column? amps = find.Note(Roles.MaxAmps, table.Choose(Roles.MaxAmps, null, HoldsAmperes, firstOnTie: true));
        _ = import?.Column ?? export?.Column ?? amps ?? throw table.Lacks(Roles.ImportLimit);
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
        IEnumerable<Cell> currents = amps is null ? [] : rows.Select(row => Answers.Amperes(row[amps.Index]));
        Numbers numbers = new(table, rows.SelectMany(row => limits.Select(limit => row[limit.Column.Index])).Concat(currents), context);
        double? Amps(Row row) => row.NameIn(amps?.Index) is not { } text ? null
            : numbers.Read(Answers.Amperes(row[amps!.Index])) ?? throw file.Refuse(new UnreadableLimit(table.Place(row), text));
        double? Kw(Row row, Measure? limit) => row.NameIn(limit?.Column?.Index) is not { } text ? null : limit!.Unit.Convert(
            numbers.Read(row[limit.Column.Index]) ?? throw file.Refuse(new UnreadableLimit(table.Place(row), text)));

        return Array.ConvertAll(rows, row => new Circuit
        {
            Id = row.NameIn(id.Index) ?? throw file.Refuse(new UnnamedCircuit(table.Place(row))),
            ParentId = row.NameIn(parent?.Index),
            ImportLimitKw = Kw(row, import),
            ExportLimitKw = Kw(row, export),
            MaxAmps = Amps(row),
        });
    }
}
