using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Studies;

/// <summary>A study and its summary so far.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Status">succeeded once every job has ended and at least one has succeeded; failed if none has.</param>
/// <param name="Progress">How many of its jobs have ended.</param>
/// <param name="FailedJobs">How many of its jobs have failed. The summary leaves them out.</param>
/// <param name="CreatedAt">When it was accepted.</param>
/// <param name="Request">What was asked for, with defaults filled in.</param>
/// <param name="Settings">One summary for each pair of shares.</param>
internal sealed record Study(
    Guid Id, JobStatus Status, Progress Progress, int FailedJobs, DateTimeOffset CreatedAt, StudyRequest Request,
    IReadOnlyList<StudySetting> Settings);

/// <summary>A study in a list.</summary>
/// <param name="Id">Its id.</param>
/// <param name="CreatedAt">When it was accepted.</param>
/// <param name="Request">What was asked for, with defaults filled in.</param>
internal sealed record StudySummary(Guid Id, DateTimeOffset CreatedAt, StudyRequest Request);

/// <summary>One setting's figures over the fleets whose jobs have succeeded. All are shares, and null while there is none.</summary>
/// <param name="SolarShare">Peak solar as a share of the peak load.</param>
/// <param name="EvShare">Requested energy as a share of the base load's energy.</param>
/// <param name="JobIds">One job for each fleet.</param>
/// <param name="Succeeded">How many of them the figures rest on.</param>
/// <param name="G2vReduction">The morning's ramp-down cut without discharge.</param>
/// <param name="V2gReduction">The morning's ramp-down cut at the last point.</param>
/// <param name="RelativeDegradation">The last point's extra degradation (Eq. 35).</param>
/// <param name="G2vRampUpReduction">The evening's ramp-up cut without discharge.</param>
/// <param name="V2gRampUpReduction">The evening's ramp-up cut at the last point.</param>
/// <param name="GainAtThird">The share of V2G's extra ramp-down cut that a third of the last point's degradation buys.</param>
/// <param name="WorstGap">Each front's widest gap, as a share of its span.</param>
internal sealed record StudySetting(
    double SolarShare, double EvShare, IReadOnlyList<Guid> JobIds, int Succeeded, Spread? G2vReduction, Spread? V2gReduction,
    Spread? RelativeDegradation,
    Spread? G2vRampUpReduction, Spread? V2gRampUpReduction, Spread? GainAtThird, Spread? WorstGap)
{
    /// <summary>A smaller extra cut is rounding, and a share of it would be noise.</summary>
    private const double LeastExtraCut = 1e-6;

    public static StudySetting Of(double solarShare, double evShare, IReadOnlyList<Guid> jobIds, IReadOnlyList<Front> fronts) => new(
        solarShare,
        evShare,
        jobIds,
        fronts.Count,
        Spread.Of(fronts.Select(front => front.Baselines!.G2v.RampDownReduction)),
        Spread.Of(fronts.Select(front => front.Points[^1].Metrics.RampDownReduction)),
        Spread.Of(fronts.Select(front => front.Points[^1].Metrics.RelativeDegradation)),
        Spread.Of(fronts.Select(front => front.Baselines!.G2v.RampUpReduction)),
        Spread.Of(fronts.Select(front => front.Points[^1].Metrics.RampUpReduction)),
        Spread.Of(fronts.Select(front => GainAtAThird([front.Baselines!.G2v, .. front.Points.Select(point => point.Metrics)]))),
        Spread.Of(fronts.Select(front => (double?)front.Points.Max(point => point.Gap))));

    /// <summary>Read off the straight line between the two schedules on either side. Null if V2G cuts no more than G2V.</summary>
    public static double? GainAtAThird(IReadOnlyList<Metrics> fromG2v)
    {
        double third = fromG2v[^1].DegradationPpm / 3;
        double? extra = fromG2v[^1].RampDownReduction - fromG2v[0].RampDownReduction;
        if (!(extra > LeastExtraCut && third > 0))
        {
            return null;
        }

        (Metrics below, Metrics above) = fromG2v.Zip(fromG2v.Skip(1)).First(pair => pair.Second.DegradationPpm >= third);
        double along = (third - below.DegradationPpm) / (above.DegradationPpm - below.DegradationPpm);
        double? cut = below.RampDownReduction + (along * (above.RampDownReduction - below.RampDownReduction));
        return (cut - fromG2v[0].RampDownReduction) / extra;
    }
}

/// <summary>How one figure varies over the fleets.</summary>
/// <param name="Min">The least.</param>
/// <param name="Median">The median.</param>
/// <param name="Max">The most.</param>
internal sealed record Spread(double Min, double Median, double Max)
{
    public static Spread? Of(IEnumerable<double?> values)
    {
        double[] sorted = [.. values.OfType<double>().Order()];
        return sorted.Length == 0
            ? null
            : new Spread(sorted[0], (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2, sorted[^1]);
    }
}
