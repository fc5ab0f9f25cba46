using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>
/// Why a vehicle has its power: plan, newcomer, readyCharge, spareRoom, equalShare, holdingSite, full, cheaperHour, limit, peakTarget
/// or away.
/// </summary>
public enum OrderReason
{
    /// <summary>It follows the plan.</summary>
    Plan,

    /// <summary>No plan knows of it yet, so it is served at once.</summary>
    Newcomer,

    /// <summary>It is below its ready charge.</summary>
    ReadyCharge,

    /// <summary>It gets more than planned, since there is room at a good price.</summary>
    SpareRoom,

    /// <summary>There is no current plan, so all share the room.</summary>
    EqualShare,

    /// <summary>It discharges to hold a limit or the peak target.</summary>
    HoldingSite,

    /// <summary>It has what it needs, or has stopped drawing.</summary>
    Full,

    /// <summary>It waits for a cheaper hour.</summary>
    CheaperHour,

    /// <summary>A limit holds it back.</summary>
    Limit,

    /// <summary>The peak target holds it back.</summary>
    PeakTarget,

    /// <summary>It is on a trip.</summary>
    Away,
}

/// <summary>What one charger is to do.</summary>
/// <param name="VehicleId">The vehicle's id.</param>
/// <param name="PowerKw">The most that it may draw, in kW, or if negative what it is to feed back.</param>
/// <param name="Reason">Why, as a code that a driver could be shown.</param>
/// <param name="Limit">With the reason limit: station, site or the circuit's id.</param>
public sealed record PowerOrder(string VehicleId, double PowerKw, OrderReason Reason, string? Limit = null);

/// <summary>What the chargers are to do now. The powers keep every limit and least power, given the meter.</summary>
/// <param name="SetPoints">One for each vehicle of the update, in its order.</param>
/// <param name="ValidUntil">When they end, unless another update replaces them.</param>
/// <param name="TargetKw">The net load that the demand charges in force are held to, in kW. Null where there is none.</param>
/// <param name="Warnings">What was odd in the update, and what the site is doing without.</param>
public record SiteOrders(
    ImmutableArray<PowerOrder> SetPoints, DateTimeOffset ValidUntil, double? TargetKw, ImmutableArray<Notice> Warnings);
