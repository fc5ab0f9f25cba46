using V2GService.Optimization.Model;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>Best-first branching on "is this vehicle in a window at t" and on how many windows it has.</summary>
internal sealed class BranchAndPrice
{
    private const int MostOpenNodes = 5_000;

    /// <summary>Strong branching: how many decisions that have never been tried are solved before one is chosen.</summary>
    private const int MostProbes = 4;

    // A child gets so many rounds of column generation, solved to this many tolerances.
    private const int ChildRounds = 12;
    private const double ChildTolerances = 2;

    /// <summary>A weight within this of 0 or 1 is whole.</summary>
    private const double WholeWeight = 0.01;

    /// <summary>The product rule counts a side that gains nothing as this share of the tolerance.</summary>
    private const double LeastGain = 0.2;

    /// <summary>The most promising decision that has never been tried is expected to gain this many tolerances on each side.</summary>
    private const double UntriedGain = 10;

    // A period's guess counts its fractional weight as these shares of a step of discharge and of charge, beside what really flows.
    private const double InsideFlow = 0.05;
    private const double OutsideFlow = 0.2;

    private readonly SearchContext _context;
    private readonly PriorityQueue<Relaxation, double> _open = new();

    /// <summary>The bound gained by each branching decision so far, down and up, for each unit of weight moved.</summary>
    private readonly Dictionary<(int Visit, int Period), (double Down, double Up, int Times)> _pseudoCosts = [];
    private double _closedBound = double.PositiveInfinity;

    public BranchAndPrice(SearchContext context, Relaxation root)
    {
        _context = context;
        _open.Enqueue(root, root.Bound);
    }

    public bool CanGrow => _open.Count is > 0 and < MostOpenNodes;

    /// <summary>No schedule in any leaf has a smaller score.</summary>
    public double Bound => Math.Min(_closedBound, _open.TryPeek(out _, out double least) ? least : double.PositiveInfinity);

    /// <summary>Splits the node with the least bound, and returns it for rounding.</summary>
    public Relaxation Grow(double cutoff)
    {
        Relaxation node = _open.Peek();
        List<Branch> branches = node.Bound < cutoff ? Branches(node) : [];
        (Relaxation[] Children, double Score) best = ([], -1);
        int probes = 0;
        foreach (Branch branch in branches.OrderByDescending(Promise))
        {
            bool known = _pseudoCosts.ContainsKey((branch.Visit, branch.Period));
            Relaxation[] children = [node.Restrict(branch.Visit, branch.Down), node.Restrict(branch.Visit, branch.Up)];
            Array.ForEach(children, child => child.Solve(cutoff, ChildTolerances * _context.Tolerance, ChildRounds, _context.Deadline));
            double down = Math.Min(children[0].Bound, cutoff) - node.Bound, up = Math.Min(children[1].Bound, cutoff) - node.Bound;
            (double Down, double Up, int Times) seen = _pseudoCosts.GetValueOrDefault((branch.Visit, branch.Period));
            _pseudoCosts[(branch.Visit, branch.Period)] =
                (seen.Down + (down / branch.Fraction), seen.Up + (up / (1 - branch.Fraction)), seen.Times + 1);
            best = Score(down, up) > best.Score ? (children, Score(down, up)) : best;
            if (known || ++probes >= MostProbes)
            {
                break;
            }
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

    private double Promise(Branch branch) => _pseudoCosts.TryGetValue((branch.Visit, branch.Period), out var seen)
        ? Score(seen.Down / seen.Times * branch.Fraction, seen.Up / seen.Times * (1 - branch.Fraction))
        : branch.Guess * Math.Pow(UntriedGain * _context.Tolerance, 2);

    private List<Branch> Branches(Relaxation node)
    {
        List<Branch> branches = [];
        foreach ((int i, Visit visit) in _context.Problem.Visits.Index())
        {
            (WindowColumn[] columns, Restriction restriction) = (node.Columns[i], node.Restrictions[i]);
            double count = columns.Sum(column => column.Weight), part = count - Math.Floor(count);
            if (part is > WholeWeight and < 1 - WholeWeight && (int)count >= restriction.Fewest && (int)count < restriction.Most)
            {
                Restriction fewer = restriction with { Most = (int)count }, more = restriction with { Fewest = (int)count + 1 };
                branches.Add(new Branch(i, -1, fewer, more, part, 2 * part * (1 - part)));
            }

            for (int t = 0; t < visit.Periods; t++)
            {
                WindowColumn[] covering = Array.FindAll(columns, column => column.Covers(t));
                double inside = covering.Sum(column => column.Weight);
                if (inside is > WholeWeight and < 1 - WholeWeight && restriction.InWindow[t] is null)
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
