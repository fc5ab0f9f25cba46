using System.Collections.Immutable;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Makes circuits from those that are listed, and from those that the charging log names.</summary>
internal static class CircuitWiring
{
    /// <summary>Adds the circuits to an instance whose vehicles name theirs.</summary>
    /// <param name="instance">The instance so far.</param>
    /// <param name="listed">From the circuits file, if there is one.</param>
    /// <param name="context">The import.</param>
    public static Instance Wire(Instance instance, Circuit[]? listed, ImportContext context)
    {
        ImportRequest request = context.Request;
        bool hasDefault = (request.CircuitImportLimitKw ?? request.CircuitExportLimitKw ?? request.CircuitMaxAmps) is not null;
        bool isAskedFor = hasDefault || listed is not null || request.CircuitColumn is not null;
        string[] named = [.. instance.Vehicles.Select(vehicle => vehicle.CircuitId).OfType<string>().Distinct()];
        if (named.Length == 0 && isAskedFor && !instance.Vehicles.IsEmpty)
        {
            throw new ObstacleException(new NoVehicleHasCircuit());
        }

        string[] unlisted = [.. named.Except((listed ?? []).Select(circuit => circuit.Id))];
        if (listed is not null && !hasDefault && unlisted is [var unknown, ..])
        {
            throw new ObstacleException(new UnlistedCircuit(unknown));
        }

        ImmutableArray<Circuit> circuits =
        [
            .. (listed ?? []).Concat(unlisted.Select(id => new Circuit { Id = id })).Select(circuit => circuit with
            {
                ImportLimitKw = circuit.ImportLimitKw ?? request.CircuitImportLimitKw,
                ExportLimitKw = circuit.ExportLimitKw ?? request.CircuitExportLimitKw,
                MaxAmps = circuit.MaxAmps ?? request.CircuitMaxAmps,
            }),
        ];
        Instance wired = instance with { Circuits = circuits.IsEmpty ? null : circuits };
        wired = isAskedFor || circuits.IsEmpty ? wired : Detected(wired, context);
        if ((wired.Circuits ?? []).Where(circuit => (circuit.ImportLimitKw ?? circuit.MaxAmps) is null).ToArray() is [var first, ..] open)
        {
            context.Note(null, new UnlimitedCircuits(open.Length, first.Id));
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

        context.Note(null, new CircuitColumnLeftOut());
        return wired with { Circuits = null, Vehicles = [.. wired.Vehicles.Select(vehicle => vehicle with { CircuitId = null })] };
    }
}
