using V2GService.Optimization.Engines;
using V2GService.Optimization.Methods.BigM;
using V2GService.Optimization.Methods.Rainflow;
using V2GService.Optimization.Methods.Windows;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Sweep;

/// <summary>Finds where a front ends: the floor and the last budget. It also chooses the method for the points between.</summary>
internal sealed class FrontEnds(Lot lot, SolveOptions options, SweepSettings settings, Baseline baseline, FrontView view)
{
    /// <summary>The optimum with no budget gets so many turns of its method.</summary>
    private const int OptimumTurns = 3;

    /// <summary>The span is at least this share of what discharging would win with free wear. Finer gaps are worth nothing.</summary>
    private const double LeastSpanShare = 0.02;

    private const double NoBudget = double.PositiveInfinity;

    private Archive Archive => baseline.Archive;

    public Draft SolveFloor(ProgramSolver solver)
    {
        Draft Proven(Draft end)
        {
            Archive.Prove(Proof.Within(double.PositiveInfinity, end.Bound, end.Price));
            return end;
        }

        if (!baseline.Problem.CanDischarge)
        {
            return view.UnpricedFloor = Proven(baseline.First);
        }

        // The floor without a price is what holds for every schedule.
        Ends ends = new(baseline.Problem, baseline.Terms, solver);
        Draft floor = view.UnpricedFloor = Proven(ends.Floor(price: 0));
        if (options.DischargePrice is > 0 and double price)
        {
            floor = Proven(ends.Floor(price));
        }
        else if (options.DischargePrice is null && baseline.Problem.CanBurn && view.SpanFrom(baseline.First.Value) > 0)
        {
            floor = Proven(WastePrice.FloorWithoutWaste(baseline.Problem, ends, baseline.First, floor, baseline.Terms.FinestTolerance));
        }

        Archive.BasePrice = floor.Price;
        return floor;
    }

    /// <summary>G2V's ties were broken before the span was known. If that cost more than the span allows, it is done again.</summary>
    public void RefinishG2v(double span, ProgramSolver solver)
    {
        Finisher finisher = baseline.Finisher;
        (finisher.Polisher.Span, finisher.Scale) = (span, span > 0 ? span : Math.Abs(view.Saving));
        Archive.FlickerPrice = finisher.ModesFor(0).FlickerPrice;
        if (!baseline.Terms.LeavesChoices && baseline.Finished.Value - baseline.First.Value > finisher.Polisher.Allowance)
        {
            finisher.Finish(baseline.First.Changes, prices: null, baseline.LeastPpm, solver);
        }

        Archive.Offer(baseline.First.Changes);
    }

    public (SearchContext Context, ISolvingMethod Method) MethodFor(Draft floor, ProgramSolver solver, Deadline deadline)
    {
        bool Fits(int hinges) => MemoryEstimate.For(lot, options, solver.Threads, hinges) <= settings.MemoryBytes;

        SearchContext context = new(
            baseline.Problem, baseline.Terms, options, solver, Archive, baseline.Finisher, baseline.First, floor, deadline, Fits);
        ISolvingMethod method = options.DegradationModel == DegradationModel.Rainflow
            ? new RainflowMethod(context)
            : new RisingEdgeMethod(
                context, options.Formulation == Formulation.BigM ? BigMSearch.Start : WindowSearch.StarterFor(baseline.Problem));
        return (context, method);
    }

    /// <summary>The floor counts no wear. Where wear is priced, the bound of the optimum with no budget takes its place.</summary>
    public Draft FloorWithWear(Draft free, ProgramSolver solver, Deadline deadline)
    {
        (SearchContext context, ISolvingMethod method) = MethodFor(free, solver, deadline);
        IPointSearch search = method.Start(NoBudget);
        int turns = 0;
        while (search.Improve(deadline.Left / (OptimumTurns - turns)) && !context.IsTight(NoBudget) && ++turns < OptimumTurns)
        {
            solver.Token.ThrowIfCancellationRequested();
        }

        baseline.Finisher.FinishBest(NoBudget, solver);
        Candidate best = Archive.Best(NoBudget);
        double bound = Math.Min(Archive.Bound(NoBudget), baseline.First.Value - (LeastSpanShare * context.Span));
        Draft floor = view.Floor = free with
        {
            Price = Archive.BasePrice = Archive.PriceFor(NoBudget),
            Solution = free.Solution with { Bound = Math.Max(bound, free.Bound) },
            Changes = baseline.Problem.ChangesIn(best.Schedule),
            DischargedKwh = best.DischargedKwh,
        };
        view.UnpricedFloor = floor.Price == 0 ? floor : view.UnpricedFloor;
        baseline.Finisher.Scale = baseline.Finisher.Polisher.Span = SearchContext.SpanBetween(baseline.First, floor);
        return floor;
    }

    /// <summary>A corner's chord may hide all that discharging wins, so there the finished floor has a say too.</summary>
    public double FindLastBudget(SearchContext context, ISolvingMethod method)
    {
        double lastPpm = method.FindLastBudget();
        if (baseline.Terms.Corners.Count == 0)
        {
            return lastPpm;
        }

        baseline.Finisher.Finish(context.Floor.Changes, context.Floor.Prices, NoBudget, context.Solver);
        return Math.Max(lastPpm, Archive.CheapestFinishedWithin(context.Margin).Ppm);
    }
}
