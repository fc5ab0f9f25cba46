namespace V2GService.Infrastructure.Import.Records;

internal sealed record NoEnergyPrices : Remark;

internal sealed record RateLacking : Remark;

internal sealed record NoSellPrice : Remark;

internal sealed record FirstTierOnly : Remark;

internal sealed record NoHolidays : Remark;

internal sealed record NegativeDemandPrice(string Charge) : Remark;

internal sealed record DemandWindowAssumed(double? GivenMinutes, int Minutes) : Remark;

internal sealed record DemandUnitAssumed(string Unit) : Remark;

internal sealed record ChargesLeftOut(string Kind) : Remark;

internal sealed record NoTariff : Obstacle;

internal sealed record SeveralTariffs(int Count) : Obstacle;

internal sealed record NoTier(string Path) : Obstacle;

internal sealed record NoTariffNumber(string Path, string Seen) : Obstacle;

internal sealed record NoTariffList(string Path, int? Length) : Obstacle;

internal sealed record NoTariffPeriod(string Path, string Seen, int Periods) : Obstacle;
