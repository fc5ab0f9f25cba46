using static V2GService.Domain.Tests.Sites;
using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

public class LimitUseTests
{
    [Fact]
    public void Each_limit_has_its_load_its_periods_at_the_limit_and_its_worth()
    {
        Instance fleet = Of([5, 1, 5, 30], Car(from: 0.5) with { CircuitId = "low" }, Car("b"));
        Instance instance = fleet.Wired(Cable("top", importKw: 8), Cable("low", "top") with { OtherLoadKw = [2, 0, 2, 0] }) with
        {
            Site = new() { ImportLimitKw = 20, ExportLimitKw = 3 },
        };
        Schedule schedule = Plan([3, -4, 5.9], [1]) with { LimitWorths = [new("top", 1.5, 0)] };

        LimitUse[] uses = [.. LimitUse.Of(Lot.From(instance), schedule)];

        Assert.Equal(["site", "top", "low"], uses.Select(use => use.Id));
        Assert.Equal([[9, -3, 10.9, 30], [5, -4, 7.9, 0], [5, -4, 7.9, 0]], uses.Select(use => use.LoadKw.ToArray()));
        Assert.Equal([[3], [0], []], uses.Select(use => use.PeriodsAtImportLimit.ToArray()));
        Assert.Equal([[1], [], []], uses.Select(use => use.PeriodsAtExportLimit.ToArray()));
        Assert.Equal([(null, null), (1.5, 0), (null, null)], uses.Select(use => (use.ImportWorthPerKw, use.ExportWorthPerKw)));
    }

    [Fact]
    public void The_station_is_listed_only_with_a_limit()
    {
        Assert.Empty(LimitUse.Of(Lot.From(Of(Idle, Car())), Plan([1])));
        Assert.Equal("station", Assert.Single(LimitUse.Of(Lot.From(Of(Idle, Car()).Behind(5)), Plan([1]))).Id);
    }
}
