using V2GService.Infrastructure.Import.Records;

namespace V2GService.Infrastructure.Import.Instances;

internal enum VehicleValue
{
    Capacity,
    ArrivalCharge,
    Power,
    LeastPower,
}

internal sealed record HorizonAssumed(DateTimeOffset Start, bool HasDates) : Remark;

internal sealed record NoSolar : Remark;

internal sealed record UsualChargers : Remark;

internal sealed record NoDischarge : Remark;

internal sealed record VehicleAssumed(int Index, string Id, (VehicleValue What, double Value)[] Values) : Remark;

internal sealed record RequestScaled(int Index, string Id, double Share) : Remark;

internal sealed record NeedAboveCapacity(int Index, string Id, double Kwh, double CapacityKwh) : Remark;

internal sealed record ReadyTimeAlone(int Index, string Id) : Remark;

internal sealed record LoadScaled(double Factor, double EvShare) : Remark;

internal sealed record ExportEarnsImportPrice : Remark;

internal sealed record PricesReplaceTariff : Remark;

internal sealed record ExportSettled(string? Rule, bool IsNetMetered, bool HasSellPrice) : Remark;

internal sealed record WholeMonthCharged : Remark;

internal sealed record UnlimitedCircuits(int Count, string Example) : Remark;

internal sealed record CircuitColumnLeftOut : Remark;

internal sealed record CurrenciesDiffer(string Drawn, string FedBack) : Obstacle;

internal sealed record NoSharedDay(Coverage[] Files) : Question("start");

internal sealed record NothingToScale(double RequestedKwh, double BaseKwh) : Question("evShare");

internal sealed record NoVehicleHasCircuit() : Question("circuitColumn");

internal sealed record UnlistedCircuit(string Id) : Question("circuits");
