using V2GService.Optimization.Methods.Windows;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class PricingTests
{
    private const int Periods = 7;

    private static readonly Visit Visit = Parts.ProblemOf(Of(new double[Periods], Car(until: Periods))).Visits[0];

    [Fact]
    public void A_window_discharges_its_dearest_periods_until_the_marginal_wear_meets_their_price()
    {
        double price = Visit.Wear.MarginalPpm(14);

        WindowColumn column = PricingAt([0, 0.1, 3 * price, price, 0, 0, 0], perPpm: 1).Column(new Window(1, 3));

        Assert.Equal([0, 10, 4], column.LossKwh, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_window_that_does_not_pay_still_takes_the_least_depth() =>
        Assert.Equal([0, 1.5], PricingAt([-2, -1, 0, 0, 0, 0, 0], perPpm: 1).Column(new Window(0, 1)).LossKwh);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_shortest_path_is_the_cheapest_of_all_patterns(int seed)
    {
        Random random = new(seed);
        Pricing pricing = PricingAt([.. Enumerable.Range(0, Periods).Select(_ => 20 * (random.NextDouble() - 0.4))], perPpm: 0.7);
        IEnumerable<Pattern> patterns = Enumerable.Range(0, 1 << Periods).Select(inside =>
        {
            bool In(int t) => t is >= 0 and < Periods && (inside >> t & 1) == 1;

            IEnumerable<int> firsts = Enumerable.Range(0, Periods).Where(t => In(t) && !In(t - 1));
            IEnumerable<int> lasts = Enumerable.Range(0, Periods).Where(t => In(t) && !In(t + 1));
            return new Pattern(Visit, [.. firsts.Zip(lasts, (first, last) => new Window(first, last))]);
        });

        Assert.Equal(patterns.Min(pricing.Cost), pricing.ShortestPath(Restriction.None(Visit), default).Cost, 1e-9);
    }

    private static Pricing PricingAt(double[] perKw, double perPpm)
    {
        MasterBlock block = new(Visit, [], Restriction.None(Visit));
        VehicleSolution unbound = new([], new double[block.Program.Rows.Count], 0);
        return new Pricing(block.Chain, unbound, perKw, new Prices(perKw, [], 0, perPpm, 0), OwnCost.None, double.PositiveInfinity);
    }
}
