using V2GService.Optimization.Engines;
using V2GService.Optimization.Engines.Simplex;
using V2GService.Optimization.Model;
using V2GService.Optimization.Search.Switching;

namespace V2GService.Optimization.Search;

/// <summary>The ways to look for better modes, cheapest first.</summary>
internal enum Move
{
    /// <summary>A few vehicles give their best response to the incumbent's prices.</summary>
    Respond,

    /// <summary>The convex solution is rounded again, in another order and with another stiffness.</summary>
    RoundAgain,

    /// <summary>The whole lot as one MILP.</summary>
    SolveWhole,

    /// <summary>A neighbourhood as a MILP.</summary>
    SolvePart,

    /// <summary>The whole lot as one MILP with no cost on starts, whose bound takes the least powers in.</summary>
    Prove,
}

/// <summary>
/// The search for better modes within one budget. Each move proposes modes, which are polished and become the incumbent if their merit
/// is better. Several threads may make moves at once.
/// </summary>
internal sealed class ModeSearch(Finisher finisher, Archive archive, double budgetPpm, double targetGap)
{
    /// <summary>A MILP is solved to this share of the target gap, and a move that wins less has failed.</summary>
    private const double ToleranceShare = 0.1;

    /// <summary>Limits on nodes keep the work the same on any machine. Most of what HiGHS finds, it finds at the root.</summary>
    private const int WholeNodes = 100;

    /// <summary>More would search each part further, and leave time for fewer parts.</summary>
    private const int PartNodes = 30;

    /// <summary>A neighbourhood frees this many vehicle periods at first. It grows while its MILPs close, and shrinks when not.</summary>
    private const double FirstPartSize = 40;

    private const double PartGrowth = 1.2;
    private const double PartShrinkage = 0.7;

    /// <summary>Stiffnesses are drawn between this and 1. Soft ones move more, and leave more for the polish to make up.</summary>
    private const double SoftestResponse = 0.02;

    private const double SoftestRounding = 0.08;

    /// <summary>Up to one vehicle in so many responds in a move.</summary>
    private const int RespondingRarity = 3;

    private readonly Lock _lock = new();
    private readonly ModeProblem _modes = finisher.ModesFor(budgetPpm);
    private Incumbent? _incumbent;
    private double _partSize = FirstPartSize;

    public double Gap => (archive.BestFinished(budgetPpm).Score(_modes.DischargePrice) - archive.Bound(budgetPpm)) / _modes.Scale;

    public bool IsTight => Gap <= Math.Max(targetGap, archive.Rounding / _modes.Scale);

    private Problem Problem => _modes.Problem;

    private double Tolerance => Math.Max(ToleranceShare * targetGap * _modes.Scale, archive.Rounding);

    /// <summary>Makes one move, within a time. Returns whether the incumbent has improved by more than the tolerance.</summary>
    public bool Make(Move move, Random random, ProgramSolver solver, TimeSpan time)
    {
        Incumbent from = Adopt(solver);
        IEnumerable<Proposal> proposals = move switch
        {
            Move.Respond => Responses(from, random, solver.Token),
            Move.RoundAgain => Rounding
                .Attempts(_modes, finisher.GuideFor(budgetPpm), random, solver, Math.Pow(SoftestRounding, random.NextDouble()))
                .Select(changes => new Proposal(changes, IsValid: false)),
            Move.SolvePart => SolvePart(from, random, time, solver.Token),
            _ => SolveWhole(from, move == Move.Prove ? Aim.Proof : Aim.Merit, time, solver.Token),
        };
        Incumbent? found = proposals.Select(proposal => Polish(proposal, from, solver)).FirstOrDefault(polished => polished is not null);
        return found?.Merit < _incumbent!.Merit && IsValid(found) && Keep(found);
    }

    /// <summary>The incumbent, after taking over any better schedule that the archive has from elsewhere.</summary>
    private Incumbent Adopt(ProgramSolver solver)
    {
        double[][] best = Problem.ChangesIn(archive.BestFinished(budgetPpm).Schedule);
        double merit = _modes.Merit(best);
        if (!(_incumbent?.Merit <= merit + Tolerance))
        {
            Incumbent? polished = Polish(new Proposal(best, IsValid: false), null, solver);
            Keep(polished?.Merit < merit && IsValid(polished) ? polished : new Incumbent(best, merit, polished?.Guide));
        }

        return _incumbent!;
    }

    private IEnumerable<Proposal> Responses(Incumbent from, Random random, CancellationToken token)
    {
        if (from.Guide is { } guide)
        {
            int[] order = [.. Enumerable.Range(0, Problem.Visits.Length)];
            random.Shuffle(order);
            Rounding rounding = new(_modes, guide, Math.Pow(SoftestResponse, random.NextDouble()));
            rounding.Pass(order.Take(1 + random.Next(1 + (order.Length / RespondingRarity))), token);
            yield return new Proposal(rounding.Changes, IsValid: false);
        }
    }

    private IEnumerable<Proposal> SolvePart(Incumbent from, Random random, TimeSpan time, CancellationToken token)
    {
        if (Neighbourhood.Around(Problem, random.Next(Problem.Visits.Length), (int)_partSize, random) is not { } part)
        {
            return [];
        }

        NeighbourhoodMilp milp = new(_modes, from.Changes, part, Aim.Merit, Tolerance, token);
        (LinearResult result, double[][]? changes) = milp.Solve(PartNodes, time, isLean: true);
        _partSize = Math.Min(_partSize * (result.Status == LinearStatus.Optimal ? PartGrowth : PartShrinkage), Problem.VehiclePeriods) + 1;
        return changes is null ? [] : [new Proposal(changes, IsValid: true)];
    }

    private IEnumerable<Proposal> SolveWhole(Incumbent from, Aim aim, TimeSpan time, CancellationToken token)
    {
        NeighbourhoodMilp milp = new(_modes, from.Changes, Neighbourhood.WholeLot(Problem), aim, Tolerance, token);
        (LinearResult result, double[][]? changes) = milp.Solve(WholeNodes, time, isLean: aim == Aim.Proof);
        if (aim == Aim.Proof)
        {
            // A budget that is too small to count as one was solved as none.
            double provenPpm = Problem.SpentPpm + _modes.FreePpm;
            archive.Prove(Proof.Within(provenPpm, result.Bound - archive.Rounding, _modes.DischargePrice));
        }

        return changes is null ? [] : [new Proposal(changes, IsValid: true)];
    }

    /// <summary>The best schedule with a proposal's modes. Null if they have none.</summary>
    private Incumbent? Polish(Proposal proposal, Incumbent? from, ProgramSolver solver)
    {
        static bool HaveSameModes(double[] one, double[] other) => one.Select(Math.Sign).SequenceEqual(other.Select(Math.Sign));
        if (from?.Guide is not null && proposal.Changes.Zip(from.Changes, HaveSameModes).All(same => same))
        {
            return from;
        }

        return finisher.Polisher.FitKeepingLeastPowers(proposal.Changes, budgetPpm, solver) is { } polished
            ? new Incumbent(polished.Changes, _modes.Merit(polished.Changes), new Guide(polished.Changes, polished.Prices))
            : proposal.IsValid ? new Incumbent(proposal.Changes, _modes.Merit(proposal.Changes), null)
            : null;
    }

    /// <summary>Has the archive check a schedule, and take it if it is valid.</summary>
    private bool IsValid(Incumbent found) =>
        finisher.Offer(found.Changes, finisher.GuideFor(budgetPpm))?.Ppm <= Math.Max(budgetPpm, Problem.SpentPpm);

    private bool Keep(Incumbent found)
    {
        lock (_lock)
        {
            bool wins = found.Merit < _incumbent?.Merit - Tolerance;
            _incumbent = _incumbent?.Merit <= found.Merit ? _incumbent : found;
            return wins;
        }
    }

    /// <summary>Changes that keep the least powers. A MILP's also keep the limits and promises, and can stand if no polish does.</summary>
    private sealed record Proposal(double[][] Changes, bool IsValid);

    /// <summary>A schedule, with the convex solution for its modes if there is one.</summary>
    private sealed record Incumbent(double[][] Changes, double Merit, Guide? Guide);
}
