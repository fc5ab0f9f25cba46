using System.Globalization;
using System.Text.Json.Nodes;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Exports;

/// <summary>A schedule as OCPP charging profiles.</summary>
/// <param name="Profiles">One for each vehicle that is plugged in during the horizon.</param>
/// <param name="Warnings">What had to be assumed or cut.</param>
internal sealed record OcppProfiles(IReadOnlyList<OcppProfile> Profiles, IReadOnlyList<Notice> Warnings);

/// <summary>One vehicle's charging profile.</summary>
/// <param name="VehicleId">The vehicle's id.</param>
/// <param name="Request">The payload of a SetChargingProfile call. Powers are in W.</param>
internal sealed record OcppProfile(string VehicleId, JsonObject Request);

/// <summary>
/// Writes SetChargingProfile payloads. Each profile covers its vehicle's stay, and gives nothing during a trip. A partial period has its
/// average power raised to deliver the same energy in less time.
/// </summary>
internal static class OcppExport
{
    /// <summary>The most that the schemas of OCPP 2.0.1 and 2.1 allow in one schedule.</summary>
    private const int MostPeriods = 1024;

    public static IReadOnlyList<string> Versions { get; } = ["2.1", "2.0.1", "1.6"];

    public static OcppProfiles Of(ScheduleResult result, string version)
    {
        List<OcppProfile> profiles = [];
        SetPoints setPoints = new(result.Lot, result.Schedule);
        int unnumbered = 0;
        foreach ((int index, Stay stay) in result.Lot.Stays.Index())
        {
            (DateTimeOffset start, int seconds, List<Step> steps) = Steps(result, setPoints, index);
            if (steps.Count == 0)
            {
                continue;
            }

            if (version != "2.1" && steps.Exists(step => step.Watts < 0))
            {
                throw new RefusalException(
                    RefusalKind.Unprocessable,
                    $"This schedule discharges, which OCPP {version} cannot express. "
                        + "Use version=2.1, or the schedule g2v, which only charges.");
            }

            if (version != "1.6" && steps.Count > MostPeriods)
            {
                throw new RefusalException(
                    RefusalKind.Unprocessable,
                    $"The profile of {Faults.Show(stay.Vehicle.Id)} has {steps.Count} periods, and OCPP {version} allows {MostPeriods}. "
                        + "Use longer periods or a shorter horizon.");
            }

            unnumbered += stay.Vehicle.EvseId is null ? 1 : 0;
            JsonObject request = Request(version, index + 1, stay.Vehicle.EvseId ?? index + 1, start, seconds, steps);
            profiles.Add(new OcppProfile(stay.Vehicle.Id, request));
        }

        string assumed = $"{unnumbered} vehicles have no evseId, so each is given its place in the instance, counted from 1.";
        Notice[] numbered = unnumbered == 0 ? [] : [new Notice("valueAssumed", assumed, "vehicles")];
        return new OcppProfiles(profiles, [.. numbered, .. setPoints.Warnings]);
    }

    /// <summary>Equal neighbours are merged. In a re-plan, history is left out.</summary>
    private static (DateTimeOffset Start, int Seconds, List<Step> Steps) Steps(ScheduleResult result, SetPoints setPoints, int vehicle)
    {
        Stay stay = result.Lot.Stays[vehicle];
        Horizon horizon = result.Lot.Horizon;
        int first = Math.Max(stay.First, result.Schedule.FirstFreePeriod);
        long start = setPoints.SecondAt(Math.Max(first, horizon.PositionOf(stay.Vehicle.Arrival)));
        long end = setPoints.SecondAt(Math.Min(stay.End, horizon.PositionOf(stay.Vehicle.Departure)));
        (List<Step> steps, long reached) = ([], start);
        void Hold(long watts, long until)
        {
            if (until > reached && (steps.Count == 0 || watts != steps[^1].Watts))
            {
                steps.Add(new Step((int)(reached - start), watts));
            }

            reached = Math.Max(reached, until);
        }

        for (int t = first; t < stay.End; t++)
        {
            foreach ((double from, double until) in stay.PluggedDuring(t))
            {
                Hold(0, setPoints.SecondAt(from));
                Hold(setPoints.Watts(vehicle, t), setPoints.SecondAt(until));
            }
        }

        Hold(0, end);
        return (DateTimeOffset.FromUnixTimeSeconds(start), (int)(end - start), steps);
    }

    /// <summary>
    /// A default profile for the EVSE, valid for the stay: unlike a TxProfile, it can be sent before the transaction exists.
    /// </summary>
    private static JsonObject Request(string version, int id, int evse, DateTimeOffset start, int seconds, List<Step> steps)
    {
        JsonObject schedule = new()
        {
            ["startSchedule"] = Time(start),
            ["duration"] = seconds,
            ["chargingRateUnit"] = "W",
            ["chargingSchedulePeriod"] = new JsonArray([.. steps.Select(step => version == "2.1"
                ? new JsonObject { ["startPeriod"] = step.Second, ["operationMode"] = "CentralSetpoint", ["setpoint"] = step.Watts }
                : new JsonObject { ["startPeriod"] = step.Second, ["limit"] = step.Watts })]),
        };
        JsonObject profile = new()
        {
            [version == "1.6" ? "chargingProfileId" : "id"] = id,
            ["stackLevel"] = 0,
            ["chargingProfilePurpose"] = "TxDefaultProfile",
            ["chargingProfileKind"] = "Absolute",
            ["validFrom"] = Time(start),
            ["validTo"] = Time(start.AddSeconds(seconds)),
        };
        if (version == "1.6")
        {
            profile["chargingSchedule"] = schedule;
            return new JsonObject { ["connectorId"] = evse, ["csChargingProfiles"] = profile };
        }

        schedule.Insert(0, "id", id);
        profile["chargingSchedule"] = new JsonArray(schedule);
        return new JsonObject { ["evseId"] = evse, ["chargingProfile"] = profile };
    }

    private static string Time(DateTimeOffset utc) => utc.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    /// <summary>A power that holds from a second after the profile's start.</summary>
    private readonly record struct Step(int Second, long Watts);
}
