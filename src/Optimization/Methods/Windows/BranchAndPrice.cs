using V2GService.Optimization.Model;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>Best-first branching on "is this vehicle in a window at t" and on how many windows it has.</summary>
internal sealed class BranchAndPrice
{
    /// <summary>Each holds its columns, so this trades memory against how far a long search can raise its bound.</summary>
    private const int MostOpenNodes = 5_000;

    /// <summary>Strong branching: how many decisions that have never been tried are solved before one is chosen.</summary>
    private const int MostProbes = 4;

    /// <summary>Probing ends sooner at a decision whose weaker side closes this share of the node's gap.</summary>
    private const double EnoughGainShare = 0.1;

    // A child gets so many rounds of column generation, solved to this many tolerances or this share of its parent's gap. The tail of a
    // closer solve costs more than the branching that makes up for it.
    private const int ChildRounds = 12;
    private const double ChildTolerances = 2;
    private const double ChildGapShare = 0.2;

    /// <summary>A weight within this of 0 or 1 is whole.</summary>
    private const double WholeWeight = 0.01;

    /// <summary>If all are, this is tried. A budget that falls just short of one more window leaves that at a weight of nearly 1.</summary>
    private const double NearlyWholeWeight = 1e-4;

    /// <summary>The product rule counts a side that gains nothing as this share of the tolerance.</summary>
    private const double LeastGain = 0.2;

    /// <summary>The most promising decision that has never been tried is expected to gain this many tolerances on each side.</summary>
    private const double UntriedGain = 10;

    // A period's guess counts its fractional weight as these shares of a step of discharge and of charge, beside what really flows.
    private const double InsideFlow = 0.05;
    private const double OutsideFlow = 0.2;

    private readonly SearchContext _context;
    private readonly PriorityQueue<Relaxation, double> _open = new();

    private readonly PseudoCosts _pseudoCosts;
    private double _closedBound = double.PositiveInfinity;

    public BranchAndPrice(SearchContext context, Relaxation root, PseudoCosts pseudoCosts)
    {
        (_context, _pseudoCosts) = (context, pseudoCosts);
        _open.Enqueue(root, root.Bound);
    }

    public bool CanGrow => _open.Count is > 0 and < MostOpenNodes;

    /// <summary>No schedule in any leaf has a smaller score.</summary>
    public double Bound => Math.Min(_closedBound, _open.TryPeek(out _, out double least) ? least : double.PositiveInfinity);

    /// <summary>Splits the node with the least bound, and returns it for rounding.</summary>
    public Relaxation Grow(double cutoff)
    {
        Relaxation node = _open.Peek();
        List<Branch> branches = node.Bound < cutoff ? Branches(node, WholeWeight) : [];
        branches = branches.Count == 0 && node.Bound < cutoff ? Branches(node, NearlyWholeWeight) : branches;
        (Relaxation[] Children, double Score) best = ([], -1);
        double tolerance = Math.Max(ChildTolerances * _context.Tolerance, ChildGapShare * (cutoff - node.Bound));
        int probes = 0;
        foreach (Branch branch in branches.OrderByDescending(Promise))
        {
            bool known = _pseudoCosts.Of(branch.Visit, branch.Period) is not null;
            Relaxation[] children = [node.Restrict(branch.Visit, branch.Down), node.Restrict(branch.Visit, branch.Up)];
            Array.ForEach(children, child => child.Solve(cutoff, tolerance, ChildRounds, _context.Deadline));
            double down = Math.Min(children[0].Bound, cutoff) - node.Bound, up = Math.Min(children[1].Bound, cutoff) - node.Bound;
            _pseudoCosts.Record(branch.Visit, branch.Period, down / branch.Fraction, up / (1 - branch.Fraction));
            best = Score(down, up) > best.Score ? (children, Score(down, up)) : best;
            if (known || Math.Min(down, up) > EnoughGainShare * (cutoff - node.Bound) || ++probes >= MostProbes)
            {
                break;
            }
        }

        // A leaf's bound is final, so one that was solved loosely is solved again.
        if (branches.Count == 0 && node.Bound < cutoff && node.Tolerance > ChildTolerances * _context.Tolerance)
        {
            best.Children = [node.Restrict(0, node.Restrictions[0])];
            best.Children[0].Solve(cutoff, ChildTolerances * _context.Tolerance, ChildRounds, _context.Deadline);
        }

        // The node leaves the queue only now, so that the bound holds even if the work above was interrupted.
        _open.Dequeue();
        _closedBound = best.Children.Length == 0 ? Math.Min(_closedBound, node.Bound) : _closedBound;
        foreach (Relaxation child in best.Children)
        {
            if (child.Bound < cutoff && child.Changes is not null)
            {
                _open.Enqueue(child, child.Bound);
            }
            else
            {
                _closedBound = Math.Min(_closedBound, child.Bound);
            }
        }

        return node;
    }

    private double Score(double down, double up) => (down + (LeastGain * _context.Tolerance)) * (up + (LeastGain * _context.Tolerance));

    private double Promise(Branch branch) => _pseudoCosts.Of(branch.Visit, branch.Period) is (double down, double up)
        ? Score(down * branch.Fraction, up * (1 - branch.Fraction))
        : branch.Guess * Math.Pow(UntriedGain * _context.Tolerance, 2);

    private List<Branch> Branches(Relaxation node, double whole)
    {
        List<Branch> branches = [];
        foreach ((int i, Visit visit) in _context.Problem.Visits.Index())
        {
            (WindowColumn[] columns, Restriction restriction) = (node.Columns[i], node.Restrictions[i]);
            double count = columns.Sum(column => column.Weight), part = count - Math.Floor(count);
            if (part > whole && part < 1 - whole && (int)count >= restriction.Fewest && (int)count < restriction.Most)
            {
                Restriction fewer = restriction with { Most = (int)count }, more = restriction with { Fewest = (int)count + 1 };
                branches.Add(new Branch(i, -1, fewer, more, part, 2 * part * (1 - part)));
            }

            for (int t = 0; t < visit.Periods; t++)
            {
                WindowColumn[] covering = Array.FindAll(columns, column => column.Covers(t));
                double inside = covering.Sum(column => column.Weight);
                if (inside > whole && inside < 1 - whole && restriction.InWindow[t] is null)
                {
                    double loss = covering.Sum(column => column.Weight * column.LossKwh[t - column.Window.First]) / visit.StepKwh;
                    double gain = (node.Changes![i][t] / visit.StepKwh) + loss;
                    double guess = 2 * (loss + (InsideFlow * inside)) * 2 * (gain + (OutsideFlow * (1 - inside)));
                    branches.Add(new Branch(i, t, restriction.With(t, false), restriction.With(t, true), inside, guess));
                }
            }
        }

        return branches;
    }

    /// <param name="Visit">Whose restriction changes.</param>
    /// <param name="Period">The period decided, or −1 for the number of windows.</param>
    /// <param name="Down">The child with less.</param>
    /// <param name="Up">The child with more.</param>
    /// <param name="Fraction">How far the node is from Down toward Up.</param>
    /// <param name="Guess">Its promise before it has been tried, 0 to 1: high where the node both charges and discharges.</param>
    private sealed record Branch(int Visit, int Period, Restriction Down, Restriction Up, double Fraction, double Guess);
}
