using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Sweep.Settlement;

/// <summary>What one vehicle gets when limits are shared out.</summary>
/// <param name="Gains">By period, what the charger adds.</param>
/// <param name="Limit">The limit that holds it back most, as an index into the lot's, if any does.</param>
internal sealed record Share(double[] Gains, int? Limit);

/// <summary>Shares out the limits so that the least energy is missing.</summary>
/// <param name="problem">The lot.</param>
/// <param name="plans">If given, each visit can only do as its plan says.</param>
/// <param name="usesBackup">Whether backups discharge.</param>
/// <param name="solver">Solves the programs.</param>
internal sealed class ShortfallProgram(Problem problem, FixedModes[]? plans, bool usesBackup, ProgramSolver solver)
{
    /// <summary>The solve's tolerance, as a share of all that is needed.</summary>
    private const double Precision = 1e-10;

    /// <summary>Limits are loosened by less than usual, so that the programs that follow still have an interior.</summary>
    public const double LoosenedKw = SharedRows.LoosenedKw / 4;

    /// <summary>Each vehicle is granted this much less than it reached, since its loosened rows let it reach a little too far.</summary>
    private const double MarginKwh = 1e-6;

    /// <summary>A limit holds a vehicle back if it prices a kWh at this share of a missing one.</summary>
    private const double BindingShare = 1e-3;

    /// <summary>Where degradation is a backup's own, and not what is missing, all but this much of its cost is taken back.</summary>
    private const double WearCost = 1e-6;

    /// <summary>Each trip may lack up to all of its energy. It costs by its urgency, and up to twice as much if it is early.</summary>
    public Share?[] ForTrips(InitialState[] initials) => Solve(initials, (initial, t, step) =>
    {
        List<Gap> gaps = [];
        if (Serves(initial))
        {
            return (step, gaps);
        }

        double low = step.Low - initial.TripsIn(t).Sum(k => initial.TripKwh[k]), high = step.High;
        step = step with { Low = low };
        foreach (double kwh in initial.TripsIn(t).Select(k => initial.TripKwh[k]).Where(kwh => kwh > 0))
        {
            double cost = initial.Urgency.Weight * (2 - ((double)(initial.First + t) / problem.Periods));
            gaps.Add(new Gap(new ChainStep(0, kwh, low += kwh, high += kwh), cost, kwh, 0));
        }

        return (step, gaps);
    });

    /// <summary>Each period may lag behind a wanted ready charge. A vehicle that wants none has null.</summary>
    public Share?[] ForReadyCharges(InitialState[] initials, double[]?[] wantedKwh) => Solve(initials, null, (initial, chain) =>
    {
        foreach ((int t, double kwh) in (wantedKwh[initial.Index] ?? []).Index())
        {
            chain.Aim(t, initial.ChargeToHold(t, kwh));
        }
    });

    /// <summary>Each stay may end below a wanted net gain, though not below what it was granted before.</summary>
    public Share?[] ForPromises(InitialState[] initials, double[] wantedKwh) => Solve(initials, (initial, t, step) =>
    {
        double wanted = initial.ChargeFor(wantedKwh[initial.Index]), most = wanted - Math.Max(0, step.Low);
        if (t < initial.Periods - 1 || !(most > 0))
        {
            return (step, []);
        }

        double need = Math.Max(initial.Stay.PromisedKwh, most), beyondReach = initial.Stay.PromisedKwh - wantedKwh[initial.Index];
        return (step, [new Gap(new ChainStep(0, 2 * most, wanted, step.High + (2 * most)), 1, need, Math.Min(need, beyondReach))]);
    });

    /// <summary>Whether a vehicle discharges. Its trips and its ready charge are then settled already.</summary>
    public bool Serves(InitialState initial) => usesBackup && problem.All[initial.Index].IsBackup;

    private Share?[] Solve(InitialState[] initials, GapsAfter? gapsAfter, Action<InitialState, NeedChain>? addTargets = null)
    {
        ObjectiveTerms terms = new(problem);
        NeedChain[] chains = [.. problem.Visits.Select((visit, i) =>
        {
            InitialState initial = initials[visit.Index];
            NeedChain chain = new(visit, initial, plans?[i], Serves(initial), gapsAfter);
            addTargets?.Invoke(initial, chain);
            terms.Own[visit.Index] = chain.CountsWear ? new OwnCost { PerPpm = WearCost - 1 } : OwnCost.None;
            return chain;
        })];
        double needed = chains.Sum(chain => chain.NeededKwh) + problem.Visits.Sum(visit => visit.StepKwh);
        VehicleProgram[] programs = Array.ConvertAll(chains, chain => chain.Program);
        FleetProgram program = new(problem, terms, programs, Goal.LeastDegradation, Precision * needed)
        {
            LoosenedKw = LoosenedKw,
        };
        FleetSolution solution = (solver with { Engine = Engine.InteriorPoint }).Solve(program);
        double[] loads = plans is null ? [] : problem.RowLoads([.. plans.Select(plan => plan.Reference)]);
        var shares = new Share?[initials.Length];
        foreach ((int i, NeedChain chain) in solution.IsFeasible ? chains.Index() : throw Ends.Unsolved())
        {
            Visit visit = problem.Visits[i];
            double[] changes = chain.Changes(solution.Vehicles[i].Values);
            changes = Serves(visit.Initial) ? changes : Array.ConvertAll(changes, change => Math.Max(0, change));
            double margin = Math.Min(1, visit.Count * MarginKwh / changes.Sum(Math.Abs));
            int? limit = Dearest(visit, solution.Prices) ?? (plans is null ? null : InTheWay(visit, plans[i], loads));
            shares[visit.Index] = new Share(Array.ConvertAll(changes, change => change - (margin * Math.Abs(change))), limit);
        }

        return shares;
    }

    private int? Dearest(Visit visit, Prices prices) => problem.Shared.Spans[visit.Index]
        .Where(span => span.Weight > 0)
        .SelectMany(span => Enumerable.Range(span.From, span.End - span.From), (span, row) => (
            problem.Shared.Rows[row].Limit, Price: span.Weight * prices.RowDuals[row] * visit.ChargeKwPerKwh))
        .GroupBy(entry => entry.Limit, (limit, entries) => (Limit: (int?)limit, Price: entries.Sum(entry => entry.Price)))
        .Where(entry => entry.Price > BindingShare)
        .OrderByDescending(entry => entry.Price)
        .FirstOrDefault().Limit;

    /// <summary>The limit that most often has no room for a vehicle's least power while it rests. No price shows that.</summary>
    private int? InTheWay(Visit visit, FixedModes plan, double[] loads) => problem.Shared.Spans[visit.Index]
        .Where(span => span.Weight > 0 && plan.Steps[span.Period].IsIdle)
        .SelectMany(span => Enumerable.Range(span.From, span.End - span.From))
        .Where(row => problem.Shared.Rows[row].Kw - loads[row] < visit.Initial.Stay.LeastChargeKw)
        .CountBy(row => problem.Shared.Rows[row].Limit)
        .OrderByDescending(entry => entry.Value)
        .Select(entry => (int?)entry.Key)
        .FirstOrDefault();
}
