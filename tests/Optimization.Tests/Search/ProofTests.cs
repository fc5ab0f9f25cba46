using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

public class ProofTests
{
    private static readonly Instance Small = Of([24, 19, 24, 13], Car()) with { Policy = new Policy { MaxDeliveredFraction = 1 } };

    [Theory]
    [InlineData(DegradationModel.Rainflow, Formulation.Windows)]
    [InlineData(DegradationModel.RisingEdge, Formulation.Windows)]
    [InlineData(DegradationModel.RisingEdge, Formulation.BigM)]
    public void A_methods_bound_that_is_one_per_cent_of_the_span_too_high_fails_the_audit(DegradationModel model, Formulation formulation)
    {
        SolveOptions options = new() { DegradationModel = model, Formulation = formulation, BudgetsPpm = [3], TargetGap = 0.001 };
        Front honest = Audit.Solve(Small, options).Front;

        // The two ends' proofs are for no budget, or for none at all. Only the method's own are raised.
        SweepSettings planted = new()
        {
            Tamper = proof =>
                proof.UpToPpm == 3 || proof.Slope > 0 ? proof with { Bound = proof.Bound + (0.01 * Audit.Span(honest)) } : proof,
        };
        Solution solution = ParetoSweep.Solve(Lot.From(Small), options with { TimeLimitSeconds = 2 }, planted);

        Assert.Contains(solution.Front.Warnings, warning => warning.Code == "boundDropped");
        Assert.True(solution.Front.Points[0].LowerBound <= honest.Points[0].Metrics.Ramp);
        Assert.ThrowsAny<Xunit.Sdk.XunitException>(() => Audit.Check(Lot.From(Small), solution));
    }

    [Fact]
    public void So_does_a_floor_that_is_too_high()
    {
        SweepSettings planted =
            new() { Tamper = proof => proof is { UpToPpm: > 1e9, Slope: 0 } ? proof with { Bound = proof.Bound + 1 } : proof };

        Front front = ParetoSweep.Solve(Lot.From(Small), Audit.Rainflow, planted).Front;

        Assert.Contains(front.Warnings, warning => warning.Code == "boundDropped");
        Assert.True(front.Floor <= front.Points[^1].Metrics.Ramp);
    }
}
