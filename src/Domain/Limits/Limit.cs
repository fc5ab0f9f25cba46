using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>
/// The station, the site, a circuit or one of their lines, placed on the horizon. A sign of +1 stands for import, and −1 for export. A
/// line's current is given as the kW of a balanced load that draws it, so that other load counts as it does everywhere.
/// </summary>
internal sealed class Limit
{
    public const string StationName = "station";
    public const string SiteName = "site";

    private readonly double _importKw;
    private readonly double _exportKw;
    private readonly double[]? _timedImportKw;
    private readonly double[]? _timedExportKw;

    public Limit(string name, string path, GridConnection limits, Horizon horizon)
    {
        (Name, Path, TimedLimits) = (name, path, limits.TimedLimits ?? []);
        _importKw = limits.ImportLimitKw ?? double.PositiveInfinity;
        _exportKw = limits.ExportLimitKw ?? double.PositiveInfinity;
        _timedImportKw = ByPeriod(_importKw, timed => timed.ImportLimitKw, horizon);
        _timedExportKw = ByPeriod(_exportKw, timed => timed.ExportLimitKw, horizon);
    }

    public static ImmutableArray<int> Signs { get; } = [1, -1];

    public string Name { get; }

    /// <summary>Where it stands in the instance.</summary>
    public string Path { get; }

    public ImmutableArray<TimedLimit> TimedLimits { get; }

    /// <summary>Which line it is, from 1; 0 for a limit in kW.</summary>
    public int Line { get; private init; }

    /// <summary>The index of the next node up, or of a line's own node; −1 at the top.</summary>
    public int Parent { get; set; } = -1;

    /// <summary>All that it carries apart from vehicles, by period. Null for nothing.</summary>
    public double[]? OtherLoadKw { get; set; }

    /// <summary>Whether it limits anything at any time.</summary>
    public bool IsSet => double.IsFinite(Math.Min(_importKw, _exportKw)) || !TimedLimits.IsEmpty;

    /// <summary>The voltage at which a line's current is given in kW.</summary>
    private double Volts { get; init; }

    /// <summary>The limit in force; infinite where there is none.</summary>
    public double Kw(int period, int sign) => sign > 0 ? _timedImportKw?[period] ?? _importKw : _timedExportKw?[period] ?? _exportKw;

    /// <summary>What the other load leaves of it. Negative where that alone passes it.</summary>
    public double LeftKw(int period, int sign) => Kw(period, sign) - (sign * OtherKw(period));

    /// <summary>What the other load and any curtailed solar leave to the vehicles, and never less than zero.</summary>
    public double RoomKw(int period, int sign, double curtailedKw = 0) => Math.Max(0, LeftKw(period, sign) - (sign * curtailedKw));

    /// <summary>What one kW in the profile of a vehicle behind it counts for, with its count.</summary>
    public double WeightOf(Vehicle vehicle) => (vehicle.Count ?? 1) * (Line == 0 ? 1 : WeightOnLine(vehicle));

    /// <summary>The three lines of the node that it is.</summary>
    public IEnumerable<Limit> Lines(int node, double amps, double volts, Horizon horizon)
    {
        double kw = Supply.BalancedKw(amps, volts);
        GridConnection both = new() { ImportLimitKw = kw, ExportLimitKw = kw };
        return Enumerable.Range(1, Supply.Lines).Select(line =>
            new Limit(Name, Path, both, horizon) { Line = line, Volts = volts, Parent = node, OtherLoadKw = OtherLoadKw });
    }

    public bool IsPassedWithoutVehicles(int period, int sign) => sign * OtherKw(period) > Kw(period, sign);

    public double OtherKw(int period) => OtherLoadKw?[period] ?? 0;

    private double WeightOnLine(Vehicle vehicle) =>
        Supply.MayUse(vehicle, Line) ? Supply.Lines * Volts / (Supply.PhasesOf(vehicle) * (vehicle.Volts ?? Volts)) : 0;

    /// <summary>A timed limit covers every period that it touches.</summary>
    private double[]? ByPeriod(double standing, Func<TimedLimit, double?> pick, Horizon horizon)
    {
        if (TimedLimits.IsEmpty)
        {
            return null;
        }

        double[] limits = new double[horizon.Periods];
        Array.Fill(limits, standing);
        foreach (TimedLimit timed in TimedLimits)
        {
            int end = horizon.NextBoundary(timed.End);
            for (int t = (int)Math.Clamp(horizon.PositionOf(timed.Start), 0, end); t < end; t++)
            {
                limits[t] = Math.Min(limits[t], pick(timed) ?? double.PositiveInfinity);
            }
        }

        return limits;
    }
}
