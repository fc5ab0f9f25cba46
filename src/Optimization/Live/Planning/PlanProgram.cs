using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Sweep.Settlement;

namespace V2GService.Optimization.Live.Planning;

/// <summary>A live plan's convex program: totalCost, in which energy that is planned late may never be delivered.</summary>
internal sealed class PlanProgram
{
    /// <summary>It is solved to the worth of this share of all that is needed. Forecasts err by far more.</summary>
    private const double ToleranceShare = 2e-5;

    /// <summary>In kW or kWh: what a loose solve may leave beyond a rule. The set-points keep the limits exactly.</summary>
    private const double CheckTolerance = 0.01;

    /// <summary>They miss about 3% of the wear, far less than a forecast errs by. More would only slow each plan.</summary>
    private const int Hinges = 8;

    /// <summary>A price on discharge that leaves energy being burnt is raised by this factor, up to so many times.</summary>
    private const double PriceRaise = 4;
    private const int MostRaises = 5;

    /// <summary>As shares of the mean price: what an hour's delay costs, and the least that discharging does. Both break ties.</summary>
    private const double DelayShare = 0.003;
    private const double DischargeShare = 0.01;

    /// <summary>Energy over the site's limit costs this many times the unserved price, since limits come first.</summary>
    private const double OverLimitFactor = 4;

    private readonly PlanFrame _frame;

    /// <param name="frame">The periods.</param>
    /// <param name="lot">The plan's instance.</param>
    /// <param name="staying">By vehicle and period, the chance that it is still there; empty where that is sure.</param>
    /// <param name="token">Stops it.</param>
    public PlanProgram(PlanFrame frame, Lot lot, IReadOnlyList<double[]> staying, CancellationToken token)
    {
        _frame = frame;
        ProgramSolver solver = new(Engine.InteriorPoint, 1, _ => { }, token);
        Problem open = new(lot, null, token, Objective.TotalCost);
        bool allFits = lot.Stays.All(stay => stay is { PromisedKwh: <= 0, ReadyKwh: 0, Trips: [] }) || Uncontrolled.ServesAll(lot, null);
        Problem = NeedSettlement.Settle(open, null, solver, allFits);
        Terms = IObjective.TermsOf(Objective.TotalCost, Problem);
        double meanPrice = frame.Prices.Average(price => Math.Abs(price.Import)) + (ToleranceShare * frame.UnservedPrice);
        foreach (Visit visit in Problem.Visits.Where(visit => !visit.IsCurtailment))
        {
            double[] chances = staying[visit.Index];
            double Lost(int t) => chances.Length == 0 ? 0 : 1 - (visit.Initial.Urgency.Weight * chances[t]);

            // So charge comes early and discharge late, which keeps a reserve. It never pays for a cycle.
            double perPeriod = meanPrice * (visit.CanDischarge ? DischargeShare / frame.Periods : DelayShare * frame.PeriodHours);
            Terms.Own[visit.Index] = Terms.Own[visit.Index].Plus(visit, t => (frame.UnservedPrice * Lost(t)) + (perPeriod * t));
        }

        HoldLimit(lot);
        double price = Problem.CanDischarge ? (DischargeShare * meanPrice) + PriceAgainstWaste() : 0;
        double tolerance = ToleranceShare * meanPrice * Problem.Visits.Sum(visit => visit.High[^1] + visit.StepKwh);
        for (int raises = 0; ; raises++)
        {
            Draft = Solve(solver, price, tolerance);
            Schedule = Problem.ToSchedule(Draft.Changes);

            // Hinges undercount wear, so a vehicle's cap is left to the set-points, which stop at it.
            Violation? broken = ScheduleCheck.Violations(lot.Instance, Schedule, DegradationModel.Rainflow)
                .FirstOrDefault(each => each is { Rule: not "vehicleCap", Excess: > CheckTolerance });
            if (broken is null)
            {
                return;
            }

            // Charging and discharging at once can buy room under an export limit, until discharging costs enough.
            price = raises < MostRaises && Problem.CanBurn
                ? PriceRaise * Math.Max(price, WastePrice.NeededBy(Problem, Draft))
                : throw new SweepException(new Notice("solverFailed", $"The plan breaks a rule, so it is not used: {broken}."));
        }
    }

    /// <summary>It has passed the check.</summary>
    public Schedule Schedule { get; }

    public Problem Problem { get; }

    public ObjectiveTerms Terms { get; }

    public Draft Draft { get; }

    public double MostCostAboveBest => Terms.TrueValue(Draft.Changes) + (Draft.Price * Draft.DischargedKwh) - Draft.Bound;

    private Draft Solve(ProgramSolver solver, double price, double tolerance)
    {
        IPath[] paths = FreeFleet.Paths(Problem, price, Wears);
        Array.ForEach(paths, path => CountWear(path.Program));
        FleetProgram program = new(Problem, Terms, Array.ConvertAll(paths, path => path.Program), Goal.LeastScore, tolerance)
        {
            DischargePrice = price,
        };
        FleetSolution solution = solver.Solve(program);
        return solution.IsFeasible ? Draft.Of(program, paths, solution) : throw Ends.Unsolved();
    }

    private bool Wears(Visit visit) => visit.CanDischarge && (Terms.Own[visit.Index].PerPpm > 0 || double.IsFinite(visit.CapPpm));

    private void CountWear(VehicleProgram program)
    {
        Visit visit = program.Visit;
        if (Wears(visit) && program.Energies > 0)
        {
            double deepest = Math.Min(visit.Wear.DepthCosting(visit.OpenPpm + visit.CapPpm), visit.DeepestCycleWith(visit.MostDepth));
            program.Hinges = new Hinges(visit, deepest, deepest, Hinges);
            (program.OffsetPpm, program.CapPpm) = (program.Hinges.OffsetPpm, visit.CapPpm);
        }
    }

    /// <summary>Where the other load is expected to pass the site's limit, backup is to have energy left for that.</summary>
    private void HoldLimit(Lot lot)
    {
        Limit site = lot.Limits.All[LimitTree.Site];
        foreach (int t in Enumerable.Range(0, Array.Exists(Problem.Visits, visit => visit.IsBackup) ? Problem.Periods : 0))
        {
            double price = site.LeftKw(t, 1) < 0 ? OverLimitFactor * _frame.UnservedPrice * _frame.PeriodHours : 0;
            Terms.AddMaximum(price, [Terms.MeanLoad(t, t + 1)], floor: site.Kw(t, 1));
        }
    }

    /// <summary>At this price on discharge, the lowest price of energy does not pay for burning it.</summary>
    private double PriceAgainstWaste() => Math.Max(0, -_frame.Prices.Min(price => Math.Min(price.Import, price.Export)))
        * WastePrice.Margin
        * Problem.Visits.Max(visit => (visit.ChargeKwPerKwh / visit.DischargeKwPerKwh) - 1);
}
