namespace V2GService.Infrastructure.Import.Records;

internal sealed record NoEnergyPrices : Remark;

internal sealed record RateLacking(int Period) : Remark;

internal sealed record UnpricedDemand(string Charge) : Remark;

internal sealed record TariffUsed(int Number, int Count, string[] Fields) : Remark;

internal sealed record FirstTierOnly : Remark;

internal sealed record NoHolidays : Remark;

internal sealed record NegativeDemandPrice(string Charge) : Remark;

internal sealed record DemandWindowAssumed(double? GivenMinutes, int Minutes) : Remark;

internal sealed record DemandUnitAssumed(string Unit) : Remark;

internal sealed record PricesAveraged : Remark;

internal sealed record ChargeForHorizonOnly(string Charge) : Remark;

internal sealed record ChargesOutsideHorizon(int Count) : Remark;

internal sealed record SplitChargeOutsideHorizon(string Charge) : Remark;

internal sealed record ChargesLeftOut(string Kind) : Remark;

internal sealed record NoTariff : Obstacle;

internal sealed record NoTier(string Path) : Obstacle;

internal sealed record NoTariffNumber(string Path, string Seen) : Obstacle;

internal sealed record NoTariffList(string Path, int? Length) : Obstacle;

internal sealed record NoTariffPeriod(string Path, string Seen, int Periods) : Obstacle;

internal sealed record UnpricedEnergy(int Period) : Question("prices");

internal sealed record OpenTariff((int Number, string[] Fields)[] Tariffs, bool NoneMatches) : Question(UrdbFinder.Part)
{
    public override IEnumerable<string> Choices =>
        Tariffs.Select(each => FormattableString.Invariant($"{UrdbFinder.Number}={each.Number}"));
}
