using V2GService.Optimization.Model;
using V2GService.Optimization.Objectives;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Tests;

public class ObjectiveTests
{
    public static TheoryData<int> Seeds => Audit.Seeds(30);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_terms_give_the_change_of_the_metric_and_any_multipliers_give_a_bound_on_it(int seed)
    {
        Problem problem = Parts.ProblemOf(Sites.Draw(seed, Features.None));
        (Objective objective, Random random) = (Sites.ObjectiveFor(seed), new(seed));
        ObjectiveTerms terms = IObjective.TermsOf(objective, problem);
        double[][] changes = [.. problem.Visits.Select(visit =>
            visit.MostGain.Zip(visit.MostLoss, (gain, loss) => ((gain + loss) * random.NextDouble()) - loss).ToArray())];
        double[] fleetKw = problem.FleetKw(changes);
        double Metric(Schedule schedule) => ScheduleMetrics.Of(problem.Lot, schedule, DegradationModel.Rainflow).ValueOf(objective);

        (double[] perKw, double constant) = terms.Minorant(
            [.. terms.Squares.Select(_ => 40 * (random.NextDouble() - 0.5))],
            [.. terms.Maxima.SelectMany(maximum => maximum.Pieces.Select(_ => maximum.Price * random.NextDouble()))]);

        double value = terms.Value(fleetKw);
        Assert.Equal(Metric(problem.ToSchedule(changes)) - Metric(new Schedule([])), value, 1e-9);
        Assert.InRange(value, terms.LeastValue - 1e-9, terms.MostValue + 1e-9);
        Assert.True(constant + perKw.Zip(fleetKw, (price, kw) => price * kw).Sum() <= value + 1e-9);
    }

    [Theory]
    [InlineData(Objective.Cost, "tariff")]
    [InlineData(Objective.Emissions, "co2GramsPerKwh")]
    [InlineData(Objective.Tracking, "targetKw")]
    public void An_objective_without_its_data_is_refused_by_name(Objective objective, string missing)
    {
        var lot = Lot.From(Lots.Of([1, 2], Lots.Car()));

        var refusal = Assert.Throws<InvalidInputException>(() => ParetoSweep.Solve(lot, new SolveOptions { Objective = objective }));

        Assert.Equal(missing, Assert.Single(refusal.Faults).Path);
    }
}
