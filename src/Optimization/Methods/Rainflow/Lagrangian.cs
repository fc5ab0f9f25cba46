using V2GService.Optimization.Engines.InteriorPoint;
using V2GService.Optimization.Model;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Rainflow;

/// <summary>
/// Two ways to bound the front by its tangent at a fit, which is a schedule solved with each period's direction fixed. Both price
/// degradation as the fit does, leave every vehicle free to turn, and hand the archive a bound that holds for the whole fleet and every
/// budget, however good the fit was.
/// </summary>
/// <param name="context">The sweep.</param>
/// <param name="fit">The fit.</param>
/// <param name="refinements">How often the same budget has been tried. Each time the hinges are finer.</param>
internal sealed class Lagrangian(SearchContext context, Draft fit, int refinements)
{
    /// <summary>The hinges may take this share of the gap asked for. The rest is for the fit's and the prices' errors.</summary>
    private const double HingeShare = 0.6;

    /// <summary>Each refinement allows them this share of the error before.</summary>
    private const double Refinement = 0.3;

    /// <summary>More than these gain less than a solve's tolerance.</summary>
    private const int MostHinges = 24;

    /// <summary>A vehicle whose response leaves its hinges behind is solved again with new ones, so often in all.</summary>
    private const int MostAttempts = 3;

    private readonly Problem _problem = context.Problem;
    private readonly Goal _goal = Goal.AtPrice(fit.Prices.PerPpm);

    /// <summary>Each vehicle alone, at the fit's prices. That is cheap, but tight only where a crowd leaves no price undecided.</summary>
    public double[][] ByVehicle()
    {
        RainflowSolver solver = SolverWith(MostHinges);
        int count = _problem.Visits.Length;
        FleetProgram fleet = context.Program([], _goal, context.Tolerance / count) with { DischargePrice = fit.Price };

        // The fit's own prices hold the costs that break ties, so the squares' slopes are taken from its loads.
        double[] fleetKw = _problem.FleetKw(fit.Changes);
        double[] slopes = [.. context.Terms.Squares.Select(each => 2 * each.Weight * (each.Sum.Offset + each.Sum.FleetPart(fleetKw)))];
        var prices = Prices.From(fleet, slopes, fit.Prices.PieceDuals, fit.Prices.RowDuals, _goal.Exchange);

        (double[] bounds, double[][] changes) = (new double[count], new double[count][]);
        WorkerThreads.For(count, context.Solver.Threads, place =>
        {
            context.Token.ThrowIfCancellationRequested();
            double[] perKw = prices.PerKw(_problem, _problem.Visits[place]);
            for (int attempt = 0; attempt < MostAttempts; attempt++)
            {
                IPath path = solver.FreePath(place, _goal);
                (bounds[place], double[] values) = VehicleSolver.Solve(path.Program, fleet, perKw);
                changes[place] = path.Changes(values);
                if (path.Program.Hinges is not { } hinges || !solver.Fitted!.Learn(place, hinges, changes[place]))
                {
                    break;
                }
            }
        });
        Prove(prices.Constant + bounds.Sum());
        return changes;
    }

    /// <summary>The whole fleet in one program, which finds all other prices for itself. Null if the engine fails.</summary>
    public Draft? Together()
    {
        Draft? draft = SolverWith(RainflowSolver.HingesFitting(context, MostHinges)).SolveFree(_goal, mayFail: true).Draft;
        Prove(draft?.Bound ?? double.NegativeInfinity);
        return draft;
    }

    private void Prove(double bound) => context.Archive.Prove(Proof.Tangent(_problem.SpentPpm, bound, _goal.Exchange, fit.Price));

    private RainflowSolver SolverWith(int mostHinges)
    {
        double wearCost = _problem.Visits.Zip(fit.Changes, (visit, changes) => (_goal.Exchange + context.Terms.Own[visit.Index].PerPpm)
            * (visit.OpenPpm + visit.PpmOf(changes, DegradationModel.Rainflow))).Sum();
        double allowed = HingeShare * Math.Pow(Refinement, refinements)
            * Math.Max(context.Options.TargetGap * context.Span, context.Tolerance);
        return new RainflowSolver(context, context.Tolerance, [], RainflowSolver.FirstHinges)
        {
            Price = fit.Price,
            Fitted = new FittedHinges(_problem, fit.Changes, allowed / wearCost, mostHinges),
        };
    }
}
