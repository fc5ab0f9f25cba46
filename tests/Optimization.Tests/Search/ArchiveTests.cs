using V2GService.Optimization.Model;
using V2GService.Optimization.Search;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>One car that moves d kWh from the first hour to the second, which leaves a ramp of (10 − 2d)², or 100 less.</summary>
public class ArchiveTests
{
    private readonly List<Notice> _warnings = [];
    private readonly Archive _archive;

    public ArchiveTests()
    {
        Problem problem = Parts.ProblemOf(Of([10, 0], Car(until: 2) with { MinDischargeKw = 1.5 }));
        _archive = new Archive(problem, Parts.RampOf(problem), DegradationModel.Rainflow, () => { }, _warnings.Add);
        _archive.OfferFinished([[0, 0]], []);
    }

    [Fact]
    public void A_schedule_serves_every_budget_that_it_fits_and_values_may_be_negative()
    {
        Move(2);
        Move(4);

        Assert.Equal([0, -64, -64, -96], new[] { 0.99 * Ppm(2), Ppm(2), Ppm(3), Ppm(9) }.Select(_archive.BestScore));
        Assert.Equal(Ppm(2), _archive.CheapestWithin(33).Ppm, 1e-12);
    }

    [Fact]
    public void A_schedule_that_breaks_a_rule_is_refused_and_one_below_a_least_power_is_only_a_draft()
    {
        Assert.Null(_archive.Offer([[-4, 3]]));
        Assert.Null(_archive.OfferFinished([[-1, 1]], []));
        Assert.NotNull(Move(1));
        Assert.Equal((-36, 0), (_archive.Best(100).Value, _archive.BestFinished(100).Value));
    }

    [Fact]
    public void A_price_on_discharge_changes_which_schedule_is_best()
    {
        Move(2);
        Move(4);

        _archive.SetPrice(Ppm(5), 20);

        Assert.Equal((-96, -64), (_archive.Best(Ppm(4)).Value, _archive.Best(Ppm(6)).Value));
    }

    [Fact]
    public void A_bound_holds_for_smaller_budgets_and_higher_prices_only_and_a_tangent_for_all_budgets()
    {
        _archive.Prove(Proof.Within(2, -80, price: 1));
        _archive.Prove(Proof.Tangent(4, -95, slope: 2, price: 0));

        Assert.Equal([-80, -89, -93, -100], [_archive.Bound(1, 3), _archive.Bound(1, 0), _archive.Bound(3, 3), _archive.Bound(50, 0)]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_bound_that_a_schedule_beats_is_dropped_with_a_warning_whichever_came_first(bool boundFirst)
    {
        Action[] steps = [() => _archive.Prove(Proof.Within(Ppm(3), -63.9, 0)), () => Move(2)];

        Array.ForEach(boundFirst ? steps : [steps[1], steps[0]], step => step());

        Assert.Equal(-100, _archive.Bound(Ppm(3)));
        Assert.Equal("boundDropped", Assert.Single(_warnings).Code);
    }

    [Fact]
    public void A_bound_within_rounding_of_a_schedule_stands()
    {
        Move(2);

        _archive.Prove(Proof.Within(Ppm(2), -64 + (_archive.Rounding / 2), 0));

        Assert.Equal(-64 + (_archive.Rounding / 2), _archive.Bound(Ppm(2)));
        Assert.Empty(_warnings);
    }

    private static double Ppm(double kwh) => new StressCurve().Ppm(kwh, 40);

    private Candidate? Move(double kwh) => _archive.Offer([[-kwh, kwh]]);
}
