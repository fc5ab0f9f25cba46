using static V2GService.Testing.Lots;

namespace V2GService.Domain.Tests;

/// <summary>Parts of a real site, with times in hours after the start.</summary>
internal static class Sites
{
    public static readonly double[] Idle = [0, 0, 0, 0];

    public static Trip Away(double from, double until, double kwh = 1) =>
        new() { Departure = Start.AddHours(from), Arrival = Start.AddHours(until), Kwh = kwh };

    public static Vehicle Bus(params Trip[] trips) => Car() with { Trips = [.. trips] };

    public static Circuit Cable(string id, string? parent = null, double? importKw = null) =>
        new() { Id = id, ParentId = parent, ImportLimitKw = importKw };

    public static TimeRange Hours(double from, double until) => new() { Start = Start.AddHours(from), End = Start.AddHours(until) };

    public static Taper Falling(double fromShare, double fullKw) => new() { FromShare = fromShare, FullKw = fullKw };

    public static Instance Behind(this Instance instance, double importKw) =>
        instance with { Station = instance.Station with { ImportLimitKw = importKw } };

    public static Instance Wired(this Instance instance, params Circuit[] circuits) => instance with { Circuits = [.. circuits] };
}
