using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>
/// Hinges for a bound near a schedule that is already good. Each vehicle's tangents touch Φ where its cycles are, by Lloyd's algorithm, so
/// four often do what twelve do that are spread evenly.
/// </summary>
internal sealed class FittedHinges
{
    /// <summary>
    /// The last tangent lies this far beyond the deepest cycle. Nearer, deeper cycles look too cheap; further, a tangent is wasted.
    /// </summary>
    private const double Reach = 1.4;

    /// <summary>A vehicle that rests is given hinges for this share of the fleet's mean depth, in proportion to its battery.</summary>
    private const double IdleShare = 0.3;

    /// <summary>The bound's own cycles differ from the schedule's. Each is counted this much shallower and deeper too.</summary>
    private const double Spread = 0.15;

    /// <summary>So many unseen cycles, crowding toward zero, keep the hinges from making shallow cycles free.</summary>
    private const int UnseenCycles = 16;

    /// <summary>Together they weigh this share of the cycles that are seen.</summary>
    private const double UnseenShare = 0.5;

    /// <summary>A vehicle's cycles count as missed from this many times its share of the error. Below, others make up for it.</summary>
    private const double MissFactor = 4;

    /// <summary>Lloyd's algorithm has all but settled after these.</summary>
    private const int Iterations = 8;

    private readonly List<double>[] _cycles;
    private readonly Visit[] _visits;
    private readonly double _meanDepthShare;
    private readonly double _meanPpm;
    private readonly double _errorShare;
    private readonly int _mostHinges;

    /// <param name="problem">The visits.</param>
    /// <param name="changes">The schedule.</param>
    /// <param name="errorShare">The share of each vehicle's wear that its hinges may miss.</param>
    /// <param name="mostHinges">No vehicle gets more, whatever that misses.</param>
    public FittedHinges(Problem problem, double[][] changes, double errorShare, int mostHinges)
    {
        (_visits, _errorShare, _mostHinges) = (problem.Visits, errorShare, mostHinges);
        _cycles = [.. _visits.Zip(changes, (visit, own) => visit.Depths(own, DegradationModel.Rainflow))];
        _meanDepthShare = _visits.Zip(_cycles, (visit, own) => own.DefaultIfEmpty().Max() / CapacityOf(visit)).Average();
        _meanPpm = _visits.Zip(_cycles, (visit, own) => own.Sum(visit.Wear.Ppm)).Average();
    }

    /// <summary>The fewest hinges that are exact enough for the visit at some place.</summary>
    public Hinges For(int place)
    {
        (Visit visit, List<double> seen) = (_visits[place], _cycles[place]);
        double least = visit.LeastCycle.Kwh, utmost = visit.DeepestCycleWith(visit.MostDepth);
        double deepest = Math.Max(seen.DefaultIfEmpty().Max(), IdleShare * _meanDepthShare * CapacityOf(visit));
        double reach = Math.Max(Math.Clamp(Reach * deepest, RainflowSolver.LeastReach * utmost, utmost), Hinges.LeastReach * least);
        double unseenWeight = UnseenShare * Math.Max(1, seen.Sum() / deepest) / UnseenCycles;
        (double Depth, double Weight)[] cycles =
        [
            .. seen.SelectMany(depth => new[] { ((1 - Spread) * depth, 0.25), (depth, 0.5), ((1 + Spread) * depth, 0.25) }),
            .. Hinges.Crowded(least, reach, UnseenCycles).Select(depth => (depth, unseenWeight)),
        ];
        Array.Sort(cycles);

        double allowedPpm = AllowedPpm(place);
        for (int count = Dense.Pad(RainflowSolver.CoarseHinges); ; count += Dense.Width)
        {
            Hinges hinges = new(visit, Tangents(cycles, least, reach, count));
            if (count >= _mostHinges || cycles.Sum(cycle => cycle.Weight * hinges.ErrorPpm([cycle.Depth])) <= allowedPpm)
            {
                return hinges;
            }
        }
    }

    /// <summary>Takes in a vehicle's cycles under its hinges if those miss far too much of them. Returns whether it did.</summary>
    public bool Learn(int place, Hinges hinges, double[] changes)
    {
        List<double> found = _visits[place].Depths(changes, DegradationModel.Rainflow);
        bool isMissed = hinges.ErrorPpm(found) > MissFactor * AllowedPpm(place);
        _cycles[place].AddRange(isMissed ? found : []);
        return isMissed;
    }

    private double AllowedPpm(int place) => _errorShare * (_cycles[place].Sum(_visits[place].Wear.Ppm) + _meanPpm) / 2;

    private static double CapacityOf(Visit visit) => visit.Initial.Stay.Vehicle.CapacityKwh;

    /// <summary>Each tangent moves to the mean of the cycles nearest to it, but for the last and one at the least cycle.</summary>
    private static double[] Tangents((double Depth, double Weight)[] ascending, double least, double reach, int count)
    {
        double[] depths = Hinges.Crowded(least, reach, count);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            int next = 0;
            for (int k = least > 0 ? 1 : 0; k < count - 1; k++)
            {
                (double from, double until) = (((k > 0 ? depths[k - 1] : 0) + depths[k]) / 2, (depths[k] + depths[k + 1]) / 2);
                (double sum, double weights) = (0, 0);
                for (; next < ascending.Length && ascending[next].Depth < until; next++)
                {
                    (double depth, double weight) = ascending[next];
                    (sum, weights) = depth > from ? (sum + (weight * depth), weights + weight) : (sum, weights);
                }

                depths[k] = weights > 0 ? sum / weights : depths[k];
            }
        }

        return depths;
    }
}
