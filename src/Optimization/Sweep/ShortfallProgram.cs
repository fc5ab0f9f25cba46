using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Sweep;

/// <summary>What one vehicle gets when limits are shared out.</summary>
/// <param name="Gains">By period, what it charges.</param>
/// <param name="Limit">The limit that holds it back most, as an index into the lot's, if any does.</param>
internal sealed record Share(double[] Gains, int? Limit);

/// <summary>
/// Shares out the limits so that the least energy is missing. Missing energy is a step in a vehicle's chain that draws no power, and
/// its cost takes the place of degradation: 1 a kWh, plus a small square that spreads it in proportion to each need.
/// </summary>
internal sealed class ShortfallProgram(Problem problem, FixedModes[]? plans, ProgramSolver solver)
{
    /// <summary>The last kWh of a need costs this much more than the first. It is too little to trade against the total.</summary>
    private const double Evenness = 0.02;

    /// <summary>The solve's tolerance, as a share of all that is needed.</summary>
    private const double Precision = 1e-10;

    /// <summary>Limits are loosened by only this share of the usual, so that the programs that follow still have an interior.</summary>
    private const double LoosenedShare = 0.25;

    /// <summary>Each vehicle is granted this much less than it reached, since its loosened rows let it reach a little too far.</summary>
    private const double MarginKwh = 1e-6;

    /// <summary>A limit holds a vehicle back if it prices a kWh at this share of a missing one.</summary>
    private const double BindingShare = 1e-3;

    /// <summary>Each trip may lack up to all of its energy. It costs by its urgency, and up to twice as much if it is early.</summary>
    public Share?[] ForTrips(Outset[] outsets) => Solve(outsets, (outset, t, step) =>
    {
        List<Gap> gaps = [];
        double low = step.Low - outset.TripsIn(t).Sum(k => outset.TripKwh[k]), high = step.High;
        step = step with { Low = low };
        foreach (double kwh in outset.TripsIn(t).Select(k => outset.TripKwh[k]).Where(kwh => kwh > 0))
        {
            double cost = outset.Urgency.Weight * (2 - ((double)(outset.First + t) / problem.Periods));
            gaps.Add(new Gap(new ChainStep(0, kwh, low += kwh, high += kwh), cost, kwh, 0));
        }

        return (step, gaps);
    });

    /// <summary>Each stay may end below a wanted net gain, though not below what it was granted before.</summary>
    public Share?[] ForPromises(Outset[] outsets, double[] wantedKwh) => Solve(outsets, (outset, t, step) =>
    {
        double wanted = outset.ChargeFor(wantedKwh[outset.Index]), most = wanted - Math.Max(0, step.Low);
        if (t < outset.Periods - 1 || !(most > 0))
        {
            return (step, []);
        }

        double need = Math.Max(outset.Stay.PromisedKwh, most), beyondReach = outset.Stay.PromisedKwh - wantedKwh[outset.Index];
        return (step, [new Gap(new ChainStep(0, 2 * most, wanted, step.High + (2 * most)), 1, need, Math.Min(need, beyondReach))]);
    });

    private Share?[] Solve(Outset[] outsets, Func<Outset, int, ChainStep, (ChainStep Step, List<Gap> Gaps)> gapsAfter)
    {
        Chain[] chains = [.. problem.Visits.Select((visit, i) => Build(visit, outsets[visit.Index], plans?[i], gapsAfter))];
        double needed = chains.Sum(chain => chain.NeededKwh) + problem.Visits.Sum(visit => visit.StepKwh);
        VehicleProgram[] programs = Array.ConvertAll(chains, chain => chain.Energies.Program);
        FleetProgram program = new(problem, new ObjectiveTerms(problem), programs, Goal.LeastDegradation, Precision * needed)
        {
            LoosenedKw = LoosenedShare * SharedRows.LoosenedKw,
        };
        FleetSolution solution = (solver with { Engine = Engine.InteriorPoint }).Solve(program);
        double[] loads = plans is null ? [] : problem.RowLoads([.. plans.Select(plan => plan.Reference)]);
        var shares = new Share?[outsets.Length];
        foreach ((int i, Chain chain) in solution.IsFeasible ? chains.Index() : throw Ends.Unsolved())
        {
            double[] values = solution.Vehicles[i].Values;
            double Gain(int step) => Math.Max(0, chain.Energies.EnergyAt(step + 1, values) - chain.Energies.EnergyAt(step, values));

            Visit visit = problem.Visits[i];
            double kept = Math.Max(0, 1 - (MarginKwh / chain.StepOfPeriod.Sum(Gain)));
            int? limit = Dearest(visit, solution.Prices) ?? (plans is null ? null : InTheWay(visit, plans[i], loads));
            shares[visit.Index] = new Share(Array.ConvertAll(chain.StepOfPeriod, step => kept * Gain(step)), limit);
        }

        return shares;
    }

    private static Chain Build(Visit visit, Outset outset, FixedModes? plan, Func<Outset, int, ChainStep, (ChainStep, List<Gap>)> gapsAfter)
    {
        // The ceiling is that of the whole promise, which a least power may have raised.
        (Envelope rules, Envelope ifServed) = (new(outset), new(outset with { GrantedKwh = outset.Stay.PromisedKwh }));
        List<ChainStep> steps = [];
        List<(int Step, Gap Gap)> gaps = [];
        int[] stepOfPeriod = new int[outset.Periods];
        for (int t = 0; t < outset.Periods; t++)
        {
            (double least, double most) = plan is null ? (0, rules.MostGain[t]) : (plan.Steps[t].Least, plan.Steps[t].Most);
            ChainStep own = new(least, most, rules.Floor[t + 1], ifServed.Ceiling[t + 1], rules.StepLimits[t]);
            (ChainStep step, List<Gap> after) = gapsAfter(outset, t, own);
            stepOfPeriod[t] = steps.Count;
            gaps.AddRange(after.Select((gap, k) => (steps.Count + 1 + k, gap)));
            steps.AddRange([step, .. after.Select(gap => gap.Step)]);
        }

        VehicleProgram program = new(visit);
        EnergyChain chain = new(program, [.. steps]);
        foreach ((int t, int step) in stepOfPeriod.Index().Where(entry => !steps[entry.Item].IsIdle))
        {
            chain.LimitChange(step);
            chain.AddChange(program.Power, step, visit.ChargeKwPerKwh);
            program.EndPower(t);
        }

        gaps.ForEach(entry => Cost(chain, entry.Step, entry.Gap));
        chain.KeepBand();
        return new Chain(chain, stepOfPeriod, gaps.Sum(entry => entry.Gap.NeedKwh));
    }

    private static void Cost(EnergyChain chain, int step, Gap gap)
    {
        VehicleProgram program = chain.Program;
        chain.AddChange(program.Rows, step, -1);
        program.AtMost(0);
        chain.AddChange(program.Rows, step, 1);
        program.AtMost(gap.Step.Most + program.LoosenedKwh);
        program.Variables[chain.At(step + 1)].Ppm += gap.CostPerKwh;
        if (chain.At(step) >= 0)
        {
            program.Variables[chain.At(step)].Ppm -= gap.CostPerKwh;
        }

        chain.AddChange(program.Depths, step, 1);
        program.EndDepth(new WearCurve(Evenness / (2 * gap.NeedKwh), 2), gap.LostAnywayKwh);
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
        .Where(row => problem.Shared.Rows[row].Kw - loads[row] < visit.Outset.Stay.LeastChargeKw)
        .CountBy(row => problem.Shared.Rows[row].Limit)
        .OrderByDescending(entry => entry.Value)
        .Select(entry => (int?)entry.Key)
        .FirstOrDefault();

    /// <summary>Energy that may be missing.</summary>
    private readonly record struct Gap(ChainStep Step, double CostPerKwh, double NeedKwh, double LostAnywayKwh);

    private sealed record Chain(EnergyChain Energies, int[] StepOfPeriod, double NeededKwh);
}
