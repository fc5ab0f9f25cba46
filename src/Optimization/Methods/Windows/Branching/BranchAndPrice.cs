using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows.Branching;

/// <summary>
/// Best-first branching. A master's score settles in a few rounds, and its bound only in many. So decisions are judged by scores, and a
/// leaf's bound is pursued only while it is the least and splitting the leaf promises less.
/// </summary>
/// <param name="context">The sweep.</param>
/// <param name="leaves">The root, or any nodes that divide all schedules among them.</param>
/// <param name="pseudoCosts">What decisions have gained.</param>
internal sealed class BranchAndPrice(SearchContext context, IEnumerable<Relaxation> leaves, PseudoCosts pseudoCosts)
{
    /// <summary>Each holds its columns, so this trades memory against how far a long search can raise its bound.</summary>
    private const int MostOpenNodes = 5_000;

    /// <summary>A leaf is split once its bound lags its score by less than this share of what the score lacks to the cutoff.</summary>
    private const double LagShare = 0.15;

    /// <summary>A leaf that cannot be split is solved to this many tolerances.</summary>
    private const double LeafTolerances = 2;

    /// <summary>
    /// Strong branching: how many decisions are solved before one is chosen. None is taken on its past gains alone, since a split that
    /// gains nothing doubles the work below it, for this budget and for those that take the tree over.
    /// </summary>
    private const int MostProbes = 4;

    /// <summary>While none has gained anything, it goes on up to this many.</summary>
    private const int MostFruitlessProbes = 12;

    /// <summary>Probing ends sooner at a decision whose weaker side closes this share of the node's gap.</summary>
    private const double EnoughGainShare = 0.1;

    // A child that lacks columns seems to gain more than it does. So it gets further rounds while each takes this share off its gain.
    private const double SettledShare = 0.1;
    private const int MostProbeRounds = 6;

    /// <summary>The product rule counts a side that gains nothing as this many tolerances.</summary>
    private const double LeastGain = 2;

    /// <summary>
    /// The most promising decision that has never been tried is expected to close this share of the gap on each side. With a tenth of
    /// that, the search keeps to the first middling decisions that it meets.
    /// </summary>
    private const double UntriedGainShare = 0.15;

    private readonly PriorityQueue<Relaxation, double> _open = new(leaves.Select(leaf => (leaf, leaf.Bound)));
    private readonly List<Relaxation> _closed = [];

    public bool CanGrow => _open.Count is > 0 and < MostOpenNodes;

    /// <summary>No schedule in any leaf has a smaller score.</summary>
    public double Bound => _closed.Select(leaf => leaf.Bound).Append(_open.Count > 0 ? _open.Peek().Bound : double.PositiveInfinity).Min();

    /// <summary>Every schedule keeps the restrictions of one of them.</summary>
    public IEnumerable<Relaxation> Leaves => _closed.Concat(_open.UnorderedItems.Select(entry => entry.Element));

    /// <summary>Works on the leaf with the least bound. If that is split or closed, it is returned for rounding.</summary>
    /// <param name="cutoff">A bound that is high enough.</param>
    public Relaxation? Grow(double cutoff)
    {
        Relaxation node = _open.Peek();
        bool lags = !node.Converged && node.Score - node.Bound > LagShare * (cutoff - node.Score);
        List<Branch> branches = node.Changes is null || lags || node.Bound >= cutoff ? [] : Branch.AllOf(context.Problem, node);
        bool isPursued = branches.Count == 0 && !node.Converged && node.Bound < cutoff;
        if (isPursued)
        {
            Solve(node, cutoff);
        }

        Relaxation[] next = isPursued ? [node] : Split(node, branches, cutoff);

        // The node leaves the queue only now, so that the bound holds even if the work above was interrupted.
        _open.Dequeue();
        _closed.AddRange(next.Length == 0 ? [node] : []);
        _open.EnqueueRange(next.Select(leaf => (leaf, leaf.Bound)));
        return isPursued || node.Changes is null ? null : node;
    }

    private Relaxation[] Split(Relaxation node, List<Branch> branches, double cutoff)
    {
        (Relaxation[] Children, double Merit) best = ([], -1);
        double gap = Math.Max(cutoff - node.Score, context.Tolerance);
        double Gain(Relaxation child) => Math.Clamp(child.Score - node.Score, 0, gap);
        int Probes() => best.Merit > Merit(context.Tolerance, context.Tolerance) ? MostProbes : MostFruitlessProbes;

        for (int probes = 0; probes < Probes() && branches.MaxBy(branch => Promise(branch, gap)) is { } branch; probes++)
        {
            Relaxation[] children = [Probe(node, branch, branch.Down, cutoff), Probe(node, branch, branch.Up, cutoff)];
            (double down, double up) = (Gain(children[0]), Gain(children[1]));
            pseudoCosts.Record(branch.Decision, down / branch.Fraction, up / (1 - branch.Fraction));
            best = Merit(down, up) > best.Merit ? (children, Merit(down, up)) : best;
            if (Math.Min(down, up) > EnoughGainShare * gap)
            {
                break;
            }

            branches.RemoveAll(branch.IsLike);
        }

        return best.Children;
    }

    private Relaxation Probe(Relaxation node, Branch branch, Restriction restriction, double cutoff)
    {
        (Relaxation child, double before) = (node.Restrict(branch.Decision.Visit, restriction), double.PositiveInfinity);
        bool IsSettled() => child.Changes is not null && before - child.Score <= SettledShare * (child.Score - node.Score);
        bool MayGain() => child.Score - node.Score > EnoughGainShare * (cutoff - node.Score);

        for (int round = 0; round < MostProbeRounds && !IsSettled() && MayGain(); round++)
        {
            before = child.Score;
            Solve(child, cutoff);
        }

        return child;
    }

    private void Solve(Relaxation node, double cutoff) => node.Solve(cutoff, LeafTolerances * context.Tolerance, 1, context.Deadline);

    private double Merit(double down, double up) => (down + (LeastGain * context.Tolerance)) * (up + (LeastGain * context.Tolerance));

    /// <summary>A decision that has never been tried ranks above all that are known to gain nothing, however poor its guess.</summary>
    private double Promise(Branch branch, double gap)
    {
        double hope = UntriedGainShare * gap * Math.Sqrt(Math.Max(0, branch.Guess));
        return pseudoCosts.Of(branch.Decision) is (double down, double up)
            ? Merit(down * branch.Fraction, up * (1 - branch.Fraction))
            : Merit(hope, hope);
    }
}
