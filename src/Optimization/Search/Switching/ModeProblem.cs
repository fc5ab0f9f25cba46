using System.Runtime.CompilerServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Search.Switching;

/// <summary>
/// The choice of each period's mode, which is to charge, to rest or to discharge, for one budget. What it minimises is a schedule's
/// merit: its score, plus a small cost for each start, which keeps chargers from flickering.
/// </summary>
/// <param name="Problem">The lot.</param>
/// <param name="Terms">The objective.</param>
/// <param name="Model">The measure of degradation.</param>
/// <param name="BudgetPpm">The budget, of which history may have spent some.</param>
/// <param name="DischargePrice">The price on discharge.</param>
/// <param name="Scale">What gaps are a share of.</param>
internal sealed record ModeProblem(
    Problem Problem, ObjectiveTerms Terms, DegradationModel Model, double BudgetPpm, double DischargePrice, double Scale)
{
    /// <summary>One more start for every vehicle costs this share of the scale: a tenth of the usual target gap.</summary>
    private const double StartShare = 5e-4;

    /// <summary>A vehicle's nth start beyond the usual number costs n² times this share of the scale more.</summary>
    private const double UnusualStartShare = 1e-3;

    /// <summary>That holds up to so many vehicles. A larger fleet needs flicker less, and pays up to this many times more.</summary>
    private const double SmallFleet = 10;

    /// <summary>Drawing all that the fleet can costs this share of the scale, so that of two equal schedules the thriftier wins.</summary>
    private const double TieShare = 1e-4;

    /// <summary>Leaving the plan being followed by full power throughout costs this share of the scale.</summary>
    private const double PlanShare = 1e-2;

    /// <summary>One period's energy that is missing from a promise costs this many times all that the fleet can change.</summary>
    private const double MissingFactor = 100;

    /// <summary>Where no price on degradation is known, a whole budget is taken to be worth this share of the scale.</summary>
    private const double TypicalBudgetWorth = 0.03;

    /// <summary>A budget within this factor of what history has spent buys nothing.</summary>
    private const double SpentFactor = 1.001;

    private readonly double _tiePerKw = TieShare * Scale / Problem.DrawKw.Zip(Problem.FeedKw, Math.Max).Sum();

    public double FreePpm { get; } = BudgetPpm > SpentFactor * Problem.SpentPpm ? BudgetPpm - Problem.SpentPpm : 0;

    /// <summary>About how much the fleet can change the value by. It is never zero.</summary>
    public double Spread { get; } = Terms.Spread + Scale;

    /// <summary>What the square of a period's distance from the plan being followed costs.</summary>
    public double PerSquaredKw { get; } = PlanShare * Scale
        / Problem.Visits.Sum(visit => visit.Periods * Math.Pow(visit.StepKwh * visit.ChargeKwPerKwh, 2));

    public double MissingPerKwh => field > 0 ? field : field = MissingFactor * Spread / Problem.Visits.Max(visit => visit.StepKwh);

    /// <summary>What the first unusual start costs more.</summary>
    public double FlickerPrice { get; } = UnusualStartShare * Scale * Math.Clamp(Problem.Visits.Length / SmallFleet, 1, SmallFleet);

    public bool HasWindows => Model == DegradationModel.RisingEdge;

    public bool LimitsWear => FreePpm > 0 && double.IsFinite(FreePpm);

    public double TypicalPerPpm => TypicalBudgetWorth * Scale / FreePpm;

    /// <summary>A charger starts when it leaves a rest, and when it reverses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Starts(double before, double change) => change != 0 && before * change <= 0;

    public static int UsualStarts(Visit visit) => Reversals.Usual(visit) + 1;

    public bool MayDischarge(Visit visit) => FreePpm > 0 && visit.CanDischarge;

    /// <summary>What breaks ties in a visit's period. Curtailing costs double, and so does charging late where early is wanted.</summary>
    public double TiePerKw(Visit visit, int period) =>
        _tiePerKw * (visit.IsCurtailment ? 2 : Ties.ChargesEarly(Problem) ? 1 + ((double)period / visit.Periods) : 1);

    /// <summary>What a vehicle's nth start costs.</summary>
    public double CostOfStart(int nth, int usual) =>
        (StartShare * Scale / Problem.Visits.Length) + (FlickerPrice * FlickerOf(nth, usual));

    public double Merit(double[][] changes) =>
        Terms.TrueValue(changes)
        + (DischargePrice * Problem.DischargedKwh(changes))
        + Problem.Visits.Zip(changes, CostOfStarts).Sum()
        + (Ties.HasPreference(Problem) ? Problem.Visits.Zip(changes, CostOfTies).Sum() : 0);

    /// <summary>What a schedule's unusual starts cost, in units of the first.</summary>
    public static double Flicker(Problem problem, IReadOnlyList<double[]> changes) => problem.Visits
        .Zip(changes, (visit, own) => Enumerable.Range(1, StartsIn(visit, own)).Sum(nth => FlickerOf(nth, UsualStarts(visit))))
        .Sum();

    private static double FlickerOf(int nth, int usual) => nth > usual ? (double)(nth - usual) * (nth - usual) : 0;

    private static int StartsIn(Visit visit, double[] changes) =>
        visit.HasLeastPower ? changes.Where((change, t) => Starts(t > 0 ? changes[t - 1] : 0, change)).Count() : 0;

    private double CostOfTies(Visit visit, double[] changes) => changes
        .Select(visit.PowerKw)
        .Select((kw, t) => (TiePerKw(visit, t) * kw) + (PerSquaredKw * Math.Pow(kw - visit.Initial.PlannedKw?[t] ?? 0, 2)))
        .Sum();

    private double CostOfStarts(Visit visit, double[] changes) =>
        Enumerable.Range(1, StartsIn(visit, changes)).Sum(nth => CostOfStart(nth, UsualStarts(visit)));
}
