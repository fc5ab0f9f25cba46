using V2GService.Optimization.Live.Dispatch;

namespace V2GService.Optimization.Live;

/// <summary>Puts a site's state and its plan together for people to read.</summary>
internal static class StatusReader
{
    public static SiteStatus? Of(SiteCalendar calendar, SiteState state, SitePlan? plan)
    {
        if (state is not { Now: { } now, Orders: { } orders })
        {
            return null;
        }

        double? limitKw = new Room(calendar.Site, state, [], 0, 0).ImportLimitKw;
        double orderedKw = state.Vehicles
            .Zip(orders.SetPoints, (vehicle, order) => Math.Min(order.PowerKw, vehicle.TakesKw ?? order.PowerKw))
            .Sum();
        double demandBill = calendar.Charges.Zip(state.PeaksKw, (charge, kw) => charge.PricePerKw * kw).Sum();
        VehicleStatus Status(TrackedVehicle vehicle, PowerOrder order, PlannedVehicle? planned) => new(
            vehicle.Id,
            calendar.OnClock(vehicle.Arrival),
            vehicle.News.Departure,
            vehicle.News.RequestedKwh,
            vehicle.DeliveredKwh,
            vehicle.EnergyKwh,
            vehicle.PowerKw,
            order,
            planned?.NeededKwh,
            planned?.PlannedKwh,
            planned?.IsShort);

        return new SiteStatus(
            calendar.OnClock(now),
            orders.ValidUntil,
            state.NetKw,
            state.Vehicles.Sum(vehicle => vehicle.PowerKw),
            limitKw,
            state.NetKw is null ? null : limitKw - state.OtherKw - orderedKw,
            orders.TargetKw,
            plan is null ? null : calendar.OnClock(plan.MadeAt),
            new MonthSoFar(state.EnergyBill + demandBill, state.EnergyBill, state.PeaksKw),
            [.. state.Vehicles.Zip(orders.SetPoints, state.PartsOf(plan)).Select(each => Status(each.First, each.Second, each.Third))],
            orders.Warnings);
    }
}
