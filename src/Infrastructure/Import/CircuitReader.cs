using System.Collections.Immutable;

namespace V2GService.Infrastructure.Import;

/// <summary>Makes circuits from a list of them, and from those that the charging log names.</summary>
internal static class CircuitReader
{
    /// <summary>One row a circuit: its name, its parent and its limits.</summary>
    public static Circuit[] Read(Upload file, ImportContext context)
    {
        var table = Table.Open(file, context, Vocabulary.ListedCircuit, Vocabulary.ImportLimit, Vocabulary.ExportLimit);
        ColumnFinder find = new(table, ownUnitsFirst: true);
        Measure? Limit(ColumnRole role) => find.Amount(role, null, context.Request.PowerUnit, "powerUnit", Quantity.Power);

        Column id = find.Names(Vocabulary.ListedCircuit, null) ?? throw table.Lacks(Vocabulary.ListedCircuit);
        Column? parent = find.Names(Vocabulary.ParentCircuit, null);
        (Measure? import, Measure? export) = (Limit(Vocabulary.ImportLimit), Limit(Vocabulary.ExportLimit));
        _ = import ?? export ?? throw table.Lacks(Vocabulary.ImportLimit);
        find.Report(context);

        // Two rows more than are allowed, a sum among them, are enough for the refusal.
        Row[] rows = [.. table.Rows.Take(LimitRules.MostCircuits + 2)];
        HashSet<string?> parents = [.. rows.Select(row => row.NameIn(parent))];
        if (rows is [.., var last] && last.NameIn(id) is { } name && Vocabulary.IsNoName(name) && !parents.Contains(name))
        {
            context.SkipRow(file, table.Place(last), $"{Faults.Show(name)} is taken to be no circuit");
            rows = rows[..^1];
        }

        IEnumerable<Measure> limits = new[] { import, export }.OfType<Measure>();
        Numbers numbers = new(table, rows.SelectMany(row => limits.Select(limit => row[limit.Column.Index])), context);
        double? Kw(Row row, Measure? limit) => row.NameIn(limit?.Column) is not { } text ? null : limit!.Unit.Convert(
            numbers.Read(row[limit.Column.Index]) ?? throw file.Refuse($"in {table.Place(row)}, {Faults.Show(text)} is not a number."));

        return Array.ConvertAll(rows, row => new Circuit
        {
            Id = row.NameIn(id) ?? throw file.Refuse($"{table.Place(row)} names no circuit."),
            ParentId = row.NameIn(parent),
            ImportLimitKw = Kw(row, import),
            ExportLimitKw = Kw(row, export),
        });
    }

    /// <summary>Adds the circuits to an instance whose vehicles name theirs.</summary>
    /// <param name="instance">The instance so far.</param>
    /// <param name="listed">From the circuits file, if there is one.</param>
    /// <param name="context">The import.</param>
    public static Instance Wire(Instance instance, Circuit[]? listed, ImportContext context)
    {
        ImportRequest request = context.Request;
        bool hasDefault = (request.CircuitImportLimitKw ?? request.CircuitExportLimitKw) is not null;
        bool isAskedFor = hasDefault || listed is not null || request.CircuitColumn is not null;
        string[] named = [.. instance.Vehicles.Select(vehicle => vehicle.CircuitId).OfType<string>().Distinct()];
        if (named.Length == 0 && isAskedFor && !instance.Vehicles.IsEmpty)
        {
            throw new InvalidInputException(
                "circuitColumn", "No vehicle has a circuit. Set circuitColumn to the column of the vehicles file that names them.");
        }

        string[] unlisted = [.. named.Except((listed ?? []).Select(circuit => circuit.Id))];
        if (listed is not null && !hasDefault && unlisted is [var unknown, ..])
        {
            throw new InvalidInputException(
                "circuits", $"The vehicles file names the circuit {Faults.Show(unknown)}. List it, or set circuitImportLimitKw.");
        }

        ImmutableArray<Circuit> circuits =
        [
            .. (listed ?? []).Concat(unlisted.Select(id => new Circuit { Id = id })).Select(circuit => circuit with
            {
                ImportLimitKw = circuit.ImportLimitKw ?? request.CircuitImportLimitKw,
                ExportLimitKw = circuit.ExportLimitKw ?? request.CircuitExportLimitKw,
            }),
        ];
        Instance wired = instance with { Circuits = circuits.IsEmpty ? null : circuits };
        wired = isAskedFor || circuits.IsEmpty ? wired : Detected(wired, context);
        if ((wired.Circuits ?? []).Where(circuit => circuit.ImportLimitKw is null).ToArray() is [var first, ..] open)
        {
            string message = $"{open.Length} of the circuits have no import limit, such as {Faults.Show(first.Id)}. "
                + "The parts circuits and circuitImportLimitKw give them one.";
            context.Warnings.Add(new Notice("valueAssumed", message, "circuits"));
        }

        return wired;
    }

    /// <summary>A column that only looks like circuits must not stop an import that asked for none.</summary>
    private static Instance Detected(Instance wired, ImportContext context)
    {
        Faults faults = new();
        LimitRules.CheckSiteAndCircuits(wired, context.Periods, faults);
        InstanceSize.Check(wired, context.Limits, faults);
        if (faults.Count == 0)
        {
            return wired;
        }

        const string Cause = "The circuit column was left out: it has too many names, or one that a circuit cannot have.";
        context.Warnings.Add(new Notice("valueIgnored", Cause, "circuitColumn"));
        return wired with { Circuits = null, Vehicles = [.. wired.Vehicles.Select(vehicle => vehicle with { CircuitId = null })] };
    }
}
