using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Model;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>By degradation, the changes whose directions a fit starts from. Thread-safe.</summary>
internal sealed class Guides(SearchContext context)
{
    /// <summary>Of guides whose degradation differs by less than this share, only the latest is kept.</summary>
    private const double SameShare = 0.05;

    private readonly Problem _problem = context.Problem;
    private readonly List<(double Ppm, double[][] Changes)> _guides = [];

    public void Keep(double ppm, double[][] changes)
    {
        lock (_guides)
        {
            _guides.RemoveAll(old => Math.Abs(old.Ppm - ppm) <= SameShare * ppm);
            _guides.Add((ppm, changes));
        }
    }

    /// <summary>
    /// The nearest from above, since a fit can drop a discharge but never add one. With none, it is a schedule from elsewhere, or the
    /// floor. The floor misleads a long stay, which would sooner give up some of its many cycles than shrink them all, so then there is
    /// none. Vehicles that turn too often do without their smallest turns.
    /// </summary>
    public double[][]? For(double freePpm)
    {
        double[][]? guide;
        lock (_guides)
        {
            guide = _guides.Where(each => each.Ppm >= (1 - SameShare) * freePpm).OrderBy(each => each.Ppm).FirstOrDefault().Changes;
        }

        Candidate best = context.Archive.Best(double.PositiveInfinity);
        guide ??= best.Ppm > _problem.SpentPpm + freePpm ? _problem.ChangesIn(best.Schedule) : null;
        guide ??= LongStays.AreAmong(_problem.Visits) ? null : context.Floor.Changes;
        return guide is null ? null : Reversals.Reduced(_problem, guide).FirstOrDefault(guide);
    }
}
