using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Programs;

/// <summary>A weighted sum of the fleet's power in a few periods, ascending, plus an offset.</summary>
internal readonly record struct LoadSum(Term[] Periods, double Offset)
{
    /// <summary>Without the offset.</summary>
    public double FleetPart(ReadOnlySpan<double> fleetKw)
    {
        double sum = 0;
        foreach (Term term in Periods)
        {
            sum += term.Coefficient * fleetKw[term.Variable];
        }

        return sum;
    }

    public void AddTo(double multiple, double[] perKw)
    {
        foreach (Term term in Periods)
        {
            perKw[term.Variable] += multiple * term.Coefficient;
        }
    }
}

/// <summary>Weight · (Sum² − its offset²).</summary>
internal readonly record struct Square(LoadSum Sum, double Weight);

/// <summary>Price · the largest of Floor and the pieces, which is never above Ceiling. With no vehicle it is zero.</summary>
internal sealed record Maximum(double Price, LoadSum[] Pieces, double Floor, double Ceiling);

/// <summary>
/// A convex function of the fleet's power, in the three kinds of term that engines know: linear, squares and maxima. Each vehicle may
/// have a cost of its own beside it. It counts from the value with no vehicle, so that one car is not lost in the rounding of a whole
/// grid's figure.
/// </summary>
internal sealed class ObjectiveTerms(Problem problem, DegradationModel model = DegradationModel.Rainflow)
{
    /// <summary>A square's own curvature counts toward the spread as if the fleet used a tenth of its reach.</summary>
    private const double CurvatureShare = 0.01;

    /// <summary>The share of the spread that is told apart from rounding.</summary>
    public const double Precision = 1e-8;

    /// <summary>So that an objective which no vehicle can move still has a positive tolerance.</summary>
    private const double LeastTolerance = 1e-14;

    /// <summary>By period, the linear cost of a kW.</summary>
    public double[] PerKw { get; } = new double[problem.Periods];

    public List<Square> Squares { get; } = [];

    public List<Maximum> Maxima { get; } = [];

    /// <summary>The concave terms. Their chords are part of <see cref="PerKw"/>.</summary>
    public List<Corner> Corners { get; } = [];

    /// <summary>By the visit's index.</summary>
    public OwnCost[] Own { get; } = Array.ConvertAll(problem.All, _ => OwnCost.None);

    public bool PricesWear => Array.Exists(Own, own => own.PerPpm > 0);

    /// <summary>Whether a convex solution leaves anything to be chosen: modes, or whether the site draws or feeds.</summary>
    public bool LeavesChoices => Corners.Count > 0 || problem.HasLeastPowers;

    /// <summary>About how much the fleet can change the value by, either way.</summary>
    public double Spread => PerKw.Select((price, t) => Math.Abs(price) * Math.Max(problem.DrawKw[t], problem.FeedKw[t])).Sum()
        + Squares.Sum(square => square.Weight * Reach(square.Sum) * ((CurvatureShare * Reach(square.Sum)) + Math.Abs(square.Sum.Offset)))
        + Maxima.Sum(maximum => maximum.Price * maximum.Pieces.Max(Reach))
        + Corners.Sum(corner => corner.Excess(-corner.LoadKw))
        + problem.Visits.Sum(visit => Own[visit.Index].Reach(visit) + Own[visit.Index].DeepestCycle(visit));

    /// <summary>As closely as any program with these terms is solved.</summary>
    public double FinestTolerance => (Precision * Spread) + LeastTolerance;

    /// <summary>A bound that needs no solve: each term at its own best.</summary>
    public double LeastValue =>
        PerKw.Select((price, t) => Math.Min(price * problem.DrawKw[t], -price * problem.FeedKw[t])).Sum()
        + Squares.Sum(square => ValueOf(square, Math.Clamp(-square.Sum.Offset, Range(square.Sum).Least, Range(square.Sum).Most)))
        + Maxima.Sum(maximum => maximum.Price * maximum.Floor)
        - problem.Visits.Sum(visit => Own[visit.Index].Reach(visit));

    /// <summary>Each term at its own worst. A bound above this shows that a program has no solution.</summary>
    public double MostValue =>
        PerKw.Select((price, t) => Math.Max(price * problem.DrawKw[t], -price * problem.FeedKw[t])).Sum()
        + Squares.Sum(square => Math.Max(ValueOf(square, Range(square.Sum).Least), ValueOf(square, Range(square.Sum).Most)))
        + Maxima.Sum(maximum => maximum.Price * maximum.Ceiling)
        + problem.Visits.Sum(visit => Own[visit.Index].Reach(visit) + (visit.Periods * Own[visit.Index].DeepestCycle(visit)));

    /// <summary>The net load's mean over some periods, less a constant.</summary>
    public LoadSum MeanLoad(int first, int end, double less = 0) => new(
        [.. Enumerable.Range(first, end - first).Select(t => new Term(t, 1.0 / (end - first)))],
        problem.LoadKw[first..end].Average() - less);

    /// <summary>Eq. 9: the net load in a period less that in the one before.</summary>
    public LoadSum LoadStep(int period) =>
        new([new Term(period - 1, -1), new Term(period, 1)], problem.LoadKw[period] - problem.LoadKw[period - 1]);

    /// <summary>Adds price · the largest of a floor and some pieces. Pieces that can never be the largest are left out.</summary>
    public void AddMaximum(double price, IReadOnlyList<LoadSum> pieces, double floor = double.NegativeInfinity)
    {
        if (price == 0 || pieces.Count == 0)
        {
            return;
        }

        double idle = Math.Max(floor, pieces.Max(piece => piece.Offset));
        double least = Math.Max(floor, pieces.Max(piece => piece.Offset + Range(piece).Least));
        LoadSum[] live = [.. pieces.Where(piece => piece.Offset + Range(piece).Most > least)];
        if (live is [var only] && only.Offset + Range(only).Least >= least)
        {
            only.AddTo(price, PerKw);
        }
        else if (live.Length > 0)
        {
            double most = live.Max(piece => piece.Offset + Range(piece).Most);
            LoadSum[] relative = Array.ConvertAll(live, piece => piece with { Offset = piece.Offset - idle });
            Maxima.Add(new Maximum(price, relative, least - idle, most - idle));
        }
    }

    public void AddCorner(Corner corner)
    {
        PerKw[corner.Period] += corner.Slope;
        if (corner.IsChoice)
        {
            Corners.Add(corner);
        }
    }

    /// <summary>A copy in which each corner has another range, and so another chord.</summary>
    public ObjectiveTerms WithCorners(Func<Corner, Corner> narrowed)
    {
        ObjectiveTerms copy = Copy();
        copy.Corners.Clear();
        foreach (Corner corner in Corners)
        {
            copy.PerKw[corner.Period] -= corner.Slope;
            copy.AddCorner(narrowed(corner));
        }

        return copy;
    }

    /// <summary>A copy, to which more terms can be added.</summary>
    public ObjectiveTerms Copy()
    {
        ObjectiveTerms copy = new(problem, model);
        PerKw.CopyTo(copy.PerKw, 0);
        copy.Squares.AddRange(Squares);
        copy.Maxima.AddRange(Maxima);
        copy.Corners.AddRange(Corners);
        Own.CopyTo(copy.Own, 0);
        return copy;
    }

    /// <summary>The value of a schedule, as convex programs see it.</summary>
    public double RelaxedValue(IReadOnlyList<double[]> changes) => Value(problem.FleetKw(changes))
        + problem.Visits.Zip(changes, (visit, own) => Own[visit.Index].Value(visit, own, model)).Sum();

    public double TrueValue(IReadOnlyList<double[]> changes) =>
        RelaxedValue(changes) + (Corners.Count > 0 ? Excess(problem.FleetKw(changes)) : 0);

    /// <summary>How far the corners lie above their chords.</summary>
    public double Excess(double[] fleetKw) => Corners.Sum(corner => corner.Excess(fleetKw[corner.Period]));

    /// <summary>The convex terms in the fleet's power.</summary>
    public double Value(double[] fleetKw) => SmoothValue(fleetKw) + Maxima.Sum(maximum => maximum.Price * Height(maximum, fleetKw));

    /// <summary>The linear terms and the squares.</summary>
    public double SmoothValue(double[] fleetKw)
    {
        double value = Dense.Dot(PerKw, fleetKw, PerKw.Length);
        foreach (Square square in Squares)
        {
            value += ValueOf(square, square.Sum.FleetPart(fleetKw));
        }

        return value;
    }

    public static double Height(Maximum maximum, double[] fleetKw)
    {
        double height = maximum.Floor;
        foreach (LoadSum piece in maximum.Pieces)
        {
            height = Math.Max(height, piece.Offset + piece.FleetPart(fleetKw));
        }

        return height;
    }

    /// <summary>
    /// The objective's part of a bound: for any slopes of the squares and any duals of the pieces that are not negative, the value
    /// is at least Constant + PerKw · the fleet's power.
    /// </summary>
    public (double[] PerKw, double Constant) Minorant(double[] squareSlopes, double[] pieceDuals)
    {
        (double[] perKw, double constant) = ([.. PerKw], 0);
        foreach ((int k, Square square) in Squares.Index())
        {
            // w·(u² + 2·offset·u) ≥ slope·u − (slope − 2·w·offset)² / 4w.
            square.Sum.AddTo(squareSlopes[k], perKw);
            constant -= Math.Pow(squareSlopes[k] - (2 * square.Weight * square.Sum.Offset), 2) / (4 * square.Weight);
        }

        int next = 0;
        foreach (Maximum maximum in Maxima)
        {
            double unspent = maximum.Price;
            foreach (LoadSum piece in maximum.Pieces)
            {
                double dual = pieceDuals[next++];
                piece.AddTo(dual, perKw);
                constant += dual * piece.Offset;
                unspent -= dual;
            }

            constant += unspent * (unspent > 0 ? maximum.Floor : maximum.Ceiling);
        }

        return (perKw, constant);
    }

    /// <summary>The most that the fleet can move a sum by through any one of its periods, or through all if they pull one way.</summary>
    public double Reach(LoadSum sum)
    {
        double Own(Term term) => Math.Abs(term.Coefficient) * Math.Max(problem.DrawKw[term.Variable], problem.FeedKw[term.Variable]);

        return Array.TrueForAll(sum.Periods, term => term.Coefficient > 0) ? sum.Periods.Sum(Own) : sum.Periods.Max(Own);
    }

    /// <summary>What the fleet's part of a sum can be.</summary>
    public (double Least, double Most) Range(LoadSum sum)
    {
        (double least, double most) = (0, 0);
        foreach ((int t, double coefficient) in sum.Periods)
        {
            (double drawing, double feeding) = (coefficient * problem.DrawKw[t], -coefficient * problem.FeedKw[t]);
            (least, most) = (least + Math.Min(drawing, feeding), most + Math.Max(drawing, feeding));
        }

        return (least, most);
    }

    private static double ValueOf(Square square, double fleetPart) => square.Weight * fleetPart * (fleetPart + (2 * square.Sum.Offset));
}
