using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>An instance that has passed validation. Solvers take nothing else.</summary>
public sealed class Lot
{
    private Lot(Instance instance)
    {
        Instance = instance;
        Horizon = Horizon.Of(instance);
        LoadKw = [.. instance.BaseLoadKw.Select((load, t) => load - (instance.SolarKw?[t] ?? 0))];
        Stays = [.. instance.Vehicles.Select(vehicle => new Stay(vehicle, instance, Horizon))];
        ImportLimitKw = LimitByPeriod(instance.Station.ImportLimitKw, limit => limit.ImportLimitKw);
        ExportLimitKw = LimitByPeriod(instance.Station.ExportLimitKw, limit => limit.ExportLimitKw);
        Warnings = InstanceWarnings.For(instance, Horizon, Stays);
    }

    /// <summary>The instance as it was given.</summary>
    public Instance Instance { get; }

    /// <summary>What is allowed but may surprise, such as a stay that outlasts the horizon.</summary>
    public ImmutableArray<Notice> Warnings { get; }

    internal Horizon Horizon { get; }

    /// <summary>Base load less solar: the net load without vehicles.</summary>
    internal ImmutableArray<double> LoadKw { get; }

    internal ImmutableArray<Stay> Stays { get; }

    /// <summary>By period; infinite where there is no limit.</summary>
    internal ImmutableArray<double> ImportLimitKw { get; }

    /// <summary>By period; infinite where there is no limit.</summary>
    internal ImmutableArray<double> ExportLimitKw { get; }

    /// <summary>Validates an instance.</summary>
    /// <param name="instance">The instance.</param>
    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public static Lot From(Instance instance)
    {
        Faults faults = new();
        InstanceRules.Check(instance, faults);
        faults.ThrowIfAny();
        return new Lot(instance);
    }

    private ImmutableArray<double> LimitByPeriod(double? standing, Func<TimedLimit, double?> pick)
    {
        double[] limits = new double[Horizon.Periods];
        Array.Fill(limits, standing ?? double.PositiveInfinity);
        foreach (TimedLimit timed in Instance.Station.TimedLimits ?? [])
        {
            double until = Math.Min(Horizon.PositionOf(timed.End), limits.Length);
            for (int t = (int)Math.Clamp(Horizon.PositionOf(timed.Start), 0, limits.Length); t < until; t++)
            {
                limits[t] = Math.Min(limits[t], pick(timed) ?? double.PositiveInfinity);
            }
        }

        return [.. limits];
    }
}
