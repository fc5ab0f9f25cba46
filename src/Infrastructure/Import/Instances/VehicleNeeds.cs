using V2GService.Infrastructure.Import.Records;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Gives a vehicle the needs of its row, and where that has none, those of the import's parts.</summary>
internal static class VehicleNeeds
{
    public static Vehicle Add(Vehicle vehicle, int index, LoggedNeeds needs, ImportContext context)
    {
        ImportRequest request = context.Request;
        double? Kwh(Level? own, double? share)
        {
            double? kwh = own?.KwhOf(vehicle.CapacityKwh) ?? share * vehicle.CapacityKwh;
            if (kwh > vehicle.CapacityKwh)
            {
                context.Note(null, new NeedAboveCapacity(index, vehicle.Id, kwh.Value, vehicle.CapacityKwh));
            }

            return kwh is { } wanted ? Math.Min(Rounding.Amount(wanted), vehicle.CapacityKwh) : null;
        }

        double? readyKwh = Kwh(needs.Ready, request.ReadyShare);
        if (readyKwh is null && needs.ReadyBy is not null)
        {
            context.Note(null, new ReadyTimeAlone(index, vehicle.Id));
        }

        return vehicle with
        {
            ReadyKwh = readyKwh,
            ReadyBy = readyKwh is null ? null : needs.ReadyBy,
            DepartureKwh = Kwh(needs.Target, request.DepartureShare),
            WorthPerKwh = needs.WorthPerKwh ?? request.WorthPerKwh,
            Priority = needs.Priority,
            Count = needs.Count,
            Backup = needs.Backup ?? request.Backup,
            Lines = needs.Lines,
            Phases = needs.Phases ?? (needs.Lines is null ? request.Phases : null),
        };
    }
}
