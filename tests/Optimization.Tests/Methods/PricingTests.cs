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

    [Fact]
    public void The_shortest_path_is_the_cheapest_of_all_patterns_that_a_restriction_allows() =>
        Assert.All(Enumerable.Range(0, 300), FindsTheCheapest);

    /// <summary>Each period has about the same price, so that windows often do not pay, and the band's multipliers decide.</summary>
    private static void FindsTheCheapest(int seed)
    {
        Random random = new(seed);
        double[] Draw(int count, double chance, double least, double most) =>
            [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() < chance ? least + ((most - least) * random.NextDouble()) : 0)];
        bool? Decide(int period) => seed % 3 == 0 && random.Next(4) == 0 ? random.Next(2) == 0 : null;

        OwnMultipliers duals = new(Draw(Periods + 1, 0.2, 0, 3), Draw(Periods + 1, 0.2, 0, 3), new double[Periods], 0);
        Pricing pricing = PricingAt(Draw(Periods, 1, -8, 12 * random.NextDouble()), perPpm: 0.7, duals);
        int fewest = seed % 4 == 1 ? random.Next(3) : 0, most = seed % 5 == 1 ? fewest + random.Next(2) : int.MaxValue;
        Restriction restriction = new([.. Enumerable.Range(0, Periods).Select(Decide)], fewest, most);
        bool IsAllowed(Pattern pattern) => pattern.Windows.Length >= fewest && pattern.Windows.Length <= most
            && restriction.InWindow.Index().All(period => period.Item is not { } inside
                || inside == pattern.Windows.Any(window => window.First <= period.Index && period.Index <= window.Last));
        IEnumerable<Pattern> patterns = Enumerable.Range(0, 1 << Periods).Select(inside =>
        {
            bool In(int t) => t is >= 0 and < Periods && (inside >> t & 1) == 1;

            IEnumerable<int> firsts = Enumerable.Range(0, Periods).Where(t => In(t) && !In(t - 1));
            IEnumerable<int> lasts = Enumerable.Range(0, Periods).Where(t => In(t) && !In(t + 1));
            return new Pattern(Visit, [.. firsts.Zip(lasts, (first, last) => new Window(first, last))]);
        });

        (double cost, List<(Window Window, double Cost)> windows) = ShortestPath.Find(pricing, restriction, default);

        Assert.Equal(patterns.Where(IsAllowed).Select(pricing.Cost).Append(double.PositiveInfinity).Min(), cost, 1e-9);
        Assert.All(windows, window => Assert.True(restriction.Allows(window.Window) && window.Cost >= cost - 1e-9));
    }

    private static Pricing PricingAt(double[] perKw, double perPpm, OwnMultipliers? duals = null)
    {
        duals ??= new OwnMultipliers(new double[Periods + 1], new double[Periods + 1], new double[Periods], 0);
        return new Pricing(Visit, duals, perKw, new Prices(perKw, [], 0, perPpm, 0), OwnCost.None, double.PositiveInfinity);
    }
}
