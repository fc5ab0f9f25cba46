using V2GService.Optimization.Engines;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;
using V2GService.Optimization.Search.Polishing;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>
/// How a large lot's points are solved. A round fits the directions of a guide to the budget, which is cheap, and nearly optimal if the
/// guide is a neighbouring point. Only if no known bound is close enough does it prove a <see cref="Lagrangian"/> one, whose solution then
/// improves the guide. Thread-safe.
/// </summary>
internal sealed class FitAndBound(SearchContext context)
{
    /// <summary>In a smaller lot, solving each budget directly takes about as long and gives narrower gaps.</summary>
    public const int LeastVehiclePeriods = 2500;

    /// <summary>With fewer vehicles, the prices of periods in which all rest are undecided, and bounds by vehicle are far off.</summary>
    private const int LeastCrowd = 50;

    /// <summary>One round is the rule, and a first point takes two or three. After these, a direct solve is the better bet.</summary>
    private const int MostRounds = 4;

    /// <summary>Bounds by vehicle are given up once so many in a row have left a point open.</summary>
    private const int MostMisses = 2;

    /// <summary>The last point is settled within this many of its tolerances, which is a fifth of its margin.</summary>
    private const double LastTolerances = 2;

    /// <summary>Or once a round saves less than this share of its budget.</summary>
    private const double LeastSaving = 0.02;

    /// <summary>Vehicles go to extremes where prices tie. An even blend with the fit keeps the directions of both.</summary>
    private const double ResponseShare = 0.5;

    /// <summary>Where modes are still to be chosen, a fit leaves them this share of the gap.</summary>
    private const double ModesShare = 0.5;

    private readonly Problem _problem = context.Problem;
    private readonly Guides _guides = new(context);
    private int _misses = context.Problem.Visits.Length >= LeastCrowd ? 0 : MostMisses;

    public bool Applies => _problem.VehiclePeriods >= LeastVehiclePeriods;

    /// <summary>What its fits suggest to direct solves, and those to each other.</summary>
    public SolvedPoints Solved { get; } = new(context);

    /// <summary>The least degradation within a limit on the score. Null if the rounds do not settle it.</summary>
    public Draft? Last(Goal goal, double tolerance)
    {
        (double[][]? guide, double before) = (context.Floor.Changes, double.PositiveInfinity);
        for (int round = 0; round < MostRounds && guide is not null && FitTo(goal, guide, tolerance) is { } fit; round++)
        {
            double ppm = RainflowSolver.PpmOf(_problem, fit.Changes);
            double Gap() => fit.Score - context.Archive.Bound(_problem.SpentPpm + ppm, fit.Price);
            bool IsTight() => Gap() <= context.Options.TargetGap * context.Span;
            bool IsSettled() => Gap() <= LastTolerances * tolerance || (ppm > (1 - LeastSaving) * before && IsTight());

            guide = IsSettled() ? Remember(fit, fit.Changes) : Bound(fit, refinements: 1, context.Solver, IsTight);
            if (IsSettled())
            {
                return fit;
            }

            before = ppm;
        }

        return null;
    }

    /// <summary>Returns whether the point is solved.</summary>
    public bool Solve(double budgetPpm, ProgramSolver solver)
    {
        double freePpm = budgetPpm - _problem.SpentPpm;
        context.Archive.SetPrice(budgetPpm, Solved.PriceFor(freePpm));
        (double[][]? guide, Draft? best, int refinements) = (_guides.For(freePpm), null, 0);
        double forModes = context.Terms.LeavesChoices ? ModesShare * context.TightGap : 0;
        bool IsTight() => best is not null && context.IsTight(budgetPpm, best.Score + forModes);

        for (int round = 0; round < MostRounds && guide is not null && !IsTight(); round++)
        {
            if (context.Finisher.Polisher.Fit(guide, budgetPpm, solver) is not { } fit)
            {
                break;
            }

            // Finer hinges are called for once the fits have less to gain than the bound lacks.
            refinements += best?.Score - fit.Score < fit.Score - context.Archive.Bound(budgetPpm) ? 1 : 0;
            best = best?.Score <= fit.Score ? best : fit;
            guide = IsTight() ? Remember(fit, fit.Changes) : Bound(fit, refinements, solver, IsTight);
        }

        if (best is not null && context.Finisher.Finish(best.Changes, best.Prices, budgetPpm, solver, best) is null)
        {
            context.Archive.Offer(best.Changes);
        }

        return context.IsTight(budgetPpm);
    }

    /// <summary>The best for any goal that a guide's directions allow, with no ties broken.</summary>
    private Draft? FitTo(Goal goal, double[][] guide, double tolerance)
    {
        FixedModes[] plans = context.Solver.ForEachVisit(
            _problem, i => FixedModes.Of(_problem.Visits[i], guide[i], DegradationModel.Rainflow, keepsLeastPowers: false));
        if (!Array.TrueForAll(plans, plan => plan.IsFeasible))
        {
            return null;
        }

        EnergyPath[] paths = context.Solver.ForEachVisit(_problem, i => plans[i].Path());
        FleetProgram program = context.Program(Array.ConvertAll(paths, path => path.Program), goal, tolerance) with
        {
            StartsNear = true,
        };
        return context.Solver.Attempt(program) is { IsFeasible: true } solution ? Draft.Of(program, paths, solution) : null;
    }

    /// <summary>Proves a tangent at a fit, and returns the next guide. Null if the solve fails, or burns energy.</summary>
    private double[][]? Bound(Draft fit, int refinements, ProgramSolver solver, Func<bool> isTight)
    {
        Lagrangian lagrangian = new(context with { Solver = solver }, fit, refinements);
        if (_misses < MostMisses)
        {
            double[][] responses = lagrangian.ByVehicle();
            _misses = isTight() ? 0 : _misses + 1;

            // Only a close bound shows that the fit's prices are right, and so tell what price on discharge is needed.
            if (isTight())
            {
                Solved.Add(fit);
            }

            return Remember(fit, RainflowMethod.Blend(fit.Changes, responses, ResponseShare));
        }

        if (lagrangian.Together() is not { } draft || (!isTight() && RainflowSearch.Burns(context, draft)))
        {
            return null;
        }

        Solved.Add(draft);
        return Remember(fit, RainflowMethod.Blend(fit.Changes, draft.Changes, ResponseShare));
    }

    private double[][] Remember(Draft fit, double[][] guide)
    {
        _guides.Keep(RainflowSolver.PpmOf(_problem, fit.Changes), guide);
        return guide;
    }
}
