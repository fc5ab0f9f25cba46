using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>The station, the site or a circuit, placed on the horizon. A sign of +1 stands for import, and −1 for export.</summary>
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

    /// <summary>The index of the next limit up; −1 at the top.</summary>
    public int Parent { get; set; } = -1;

    /// <summary>All that it carries apart from vehicles, by period. Null for nothing.</summary>
    public double[]? OtherLoadKw { get; set; }

    /// <summary>Whether it limits anything at any time.</summary>
    public bool IsSet => double.IsFinite(Math.Min(_importKw, _exportKw)) || !TimedLimits.IsEmpty;

    /// <summary>The limit in force; infinite where there is none.</summary>
    public double Kw(int period, int sign) => sign > 0 ? _timedImportKw?[period] ?? _importKw : _timedExportKw?[period] ?? _exportKw;

    /// <summary>What the other load leaves to the vehicles, and never less than zero.</summary>
    public double RoomKw(int period, int sign) => Math.Max(0, Kw(period, sign) - (sign * OtherKw(period)));

    public bool IsPassedWithoutVehicles(int period, int sign) => sign * OtherKw(period) > Kw(period, sign);

    public double OtherKw(int period) => OtherLoadKw?[period] ?? 0;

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
