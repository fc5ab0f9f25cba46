namespace V2GService.Infrastructure.Exports;

/// <summary>A lot's limits as the profiles of one schedule meet them. A sign of +1 stands for import, and −1 for export.</summary>
internal sealed class ProfileLimits(Lot lot, Schedule schedule, OcppRequest request)
{
    private readonly Dictionary<Stay, (int Limit, double Weight)[]> _carrying = [];

    /// <summary>The limits that a vehicle loads, lines included, with what a watt counts for there on the profile's supply.</summary>
    public (int Limit, double Weight)[] Carrying(Stay stay) =>
        _carrying.GetValueOrDefault(stay) ?? (_carrying[stay] = [.. lot.Limits.Carrying(request.Supplied(stay.Vehicle))]);

    /// <summary>What the other load and the curtailed solar leave to the vehicles, and never less than zero.</summary>
    public double RoomWatts(int limit, int period, int sign) =>
        lot.Limits.All[limit].RoomKw(period, sign, CurtailedKw(limit, period)) * SetPoint.WattsPerKw;

    /// <summary>The net discharge that holds an import limit which the other load passes, as far as the plan gives it.</summary>
    public double SupportWatts(int limit, int period, double plannedWatts)
    {
        double overKw = CurtailedKw(limit, period) - lot.Limits.All[limit].LeftKw(period, 1);
        return Math.Max(0, Math.Min(overKw * SetPoint.WattsPerKw, -plannedWatts));
    }

    private double CurtailedKw(int limit, int period) => lot.Limits.CarriesSolar(limit) ? schedule.CurtailedAt(period) : 0;
}
