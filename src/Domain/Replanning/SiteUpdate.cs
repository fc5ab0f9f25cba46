using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>Applies an update to all of an instance but its vehicles.</summary>
/// <param name="horizon">The new one.</param>
/// <param name="free">Its first free period. Series keep their values before it.</param>
/// <param name="faults">For what is wrong with the update.</param>
internal sealed class SiteUpdate(Horizon horizon, int free, Faults faults)
{
    private int Periods => horizon.Periods;

    public Instance Apply(Update update, Instance old)
    {
        // A lot without solar needs none for its new periods.
        ImmutableArray<double>? solar = old.SolarKw?.Any(kw => kw != 0) == true ? old.SolarKw : [.. new double[Periods]];
        return old with
        {
            BaseLoadKw = Series("baseLoadKw", old.BaseLoadKw, update.BaseLoadKw)!.Value,
            SolarKw = Series("solarKw", solar, update.SolarKw),
            TargetKw = Series("targetKw", old.TargetKw, update.TargetKw),
            PricePerKwh = Series("pricePerKwh", old.PricePerKwh, update.PricePerKwh),
            Co2GramsPerKwh = Series("co2GramsPerKwh", old.Co2GramsPerKwh, update.Co2GramsPerKwh),
            Station = update.Station?.AppliedTo(old.Station) ?? old.Station,
            Policy = update.Policy?.AppliedTo(old.Policy) ?? old.Policy,
            Site = update.Site is { } site ? Merged(old.Site ?? new GridConnection(), site) : old.Site,
            Tariff = old.Tariff is null && update.Tariff is null ? null : Merged(old.TariffInForce, update.Tariff ?? new(), update.Now),
            Circuits = old.Circuits is null && update.Circuits is null ? null : Merged(old.Circuits ?? [], update.Circuits ?? []),
        };
    }

    private static GridConnection Merged(GridConnection old, GridConnection change) => new()
    {
        ImportLimitKw = change.ImportLimitKw ?? old.ImportLimitKw,
        ExportLimitKw = change.ExportLimitKw ?? old.ExportLimitKw,
        MaxAmps = change.MaxAmps ?? old.MaxAmps,
        CurtailsSolar = change.CurtailsSolar ?? old.CurtailsSolar,
        TimedLimits = change.TimedLimits ?? old.TimedLimits,
    };

    /// <summary>Rates stay in force, and price new periods, for as long as they say what the series do.</summary>
    private Tariff Merged(Tariff? old, TariffChange change, DateTimeOffset now)
    {
        const string Import = "tariff.importPricePerKwh";
        Tariff? rated = Rated(change, old);
        ImmutableArray<double>? import = change.ImportPricePerKwh ?? rated?.ImportPricePerKwh;
        faults.Require((old?.ImportPricePerKwh ?? import) is not null, Import, "This is required, or else rates: the plan has no tariff.");
        Tariff merged = change.AppliedTo(old ?? new Tariff(), now) with
        {
            ImportPricePerKwh = Series(Import, old?.ImportPricePerKwh, import) ?? Zeros(),
            ExportPricePerKwh =
                Series("tariff.exportPricePerKwh", old?.ExportPricePerKwh, change.ExportPricePerKwh ?? rated?.ExportPricePerKwh),
            Rates = rated?.Rates,
        };
        return rated is null || RateTable.FirstDifference(merged, horizon) is null ? merged : merged with { Rates = null };
    }

    /// <summary>The new rates, or else the old, with their series on the new horizon. Null without any, and after a fault.</summary>
    private Tariff? Rated(TariffChange change, Tariff? old)
    {
        Tariff rated = new() { Rates = change.Rates ?? old?.Rates };
        if (change.Rates is not null)
        {
            rated = rated with { ImportPricePerKwh = change.ImportPricePerKwh ?? [], ExportPricePerKwh = change.ExportPricePerKwh };
        }

        int faultsBefore = faults.Count;
        TariffRules.Check(rated, null, horizon.PeriodMinutes, faults.Under("tariff"));
        if (rated.Rates is not null && faults.Count == faultsBefore)
        {
            TariffRules.CheckRatesOn(horizon, rated, faults.Under("tariff"));
        }

        return rated.Rates is not null && faults.Count == faultsBefore ? RateTable.Filled(rated, horizon) : null;
    }

    /// <summary>The changed circuits come first, so that a fault's path is that of the update.</summary>
    private ImmutableArray<Circuit> Merged(ImmutableArray<Circuit> old, ImmutableArray<Circuit> changes)
    {
        var known = old.ToDictionary(circuit => circuit.Id);
        HashSet<string> changed = [.. changes.Select(circuit => circuit.Id)];
        IEnumerable<Circuit> merged = changes.Select((change, i) =>
        {
            Circuit before = known.GetValueOrDefault(change.Id) ?? new Circuit { Id = change.Id };
            return before with
            {
                ParentId = change.ParentId ?? before.ParentId,
                ImportLimitKw = change.ImportLimitKw ?? before.ImportLimitKw,
                ExportLimitKw = change.ExportLimitKw ?? before.ExportLimitKw,
                MaxAmps = change.MaxAmps ?? before.MaxAmps,
                TimedLimits = change.TimedLimits ?? before.TimedLimits,
                OtherLoadKw = Series($"circuits[{i}].otherLoadKw", before.OtherLoadKw, change.OtherLoadKw),
            };
        });
        IEnumerable<Circuit> unchanged = old.Where(circuit => !changed.Contains(circuit.Id)).Select(circuit => circuit with
        {
            OtherLoadKw = Series("circuits", circuit.OtherLoadKw, null, $"The otherLoadKw of {Faults.Show(circuit.Id)}"),
        });
        return [.. merged, .. unchanged];
    }

    /// <summary>The old values of past periods, then the fresh ones. After a fault, zeros stand in.</summary>
    private ImmutableArray<double>? Series(string path, ImmutableArray<double>? old, ImmutableArray<double>? fresh, string what = "This")
    {
        if ((fresh ?? old) is not { } values)
        {
            return null;
        }

        if (values.Length != Periods)
        {
            faults.Add(path, fresh is null
                ? $"{what} is required, since the horizon grows to {Periods} periods: give it from the start of the plan."
                : $"{values.Length} values are not allowed: there must be {Periods}, one for each period.");
            return Zeros();
        }

        int kept = Math.Min(free, old?.Length ?? 0);
        return [.. (old ?? [])[..kept], .. values[kept..]];
    }

    private ImmutableArray<double> Zeros() => [.. new double[Periods]];
}
