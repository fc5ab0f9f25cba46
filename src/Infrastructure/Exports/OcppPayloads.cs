using System.Globalization;
using System.Text.Json.Nodes;

namespace V2GService.Infrastructure.Exports;

/// <summary>A number of steps that holds from a Unix second on.</summary>
internal readonly record struct ProfilePeriod(long Second, long Steps);

/// <summary>The payloads of SetChargingProfile and ClearChargingProfile in each version of OCPP.</summary>
internal static class OcppPayloads
{
    public static JsonObject Clear(OcppRequest request, ProfileSlot slot) =>
        new() { [request.Is16 ? "id" : "chargingProfileId"] = slot.ProfileId };

    /// <summary>
    /// Without a transaction it is a default profile for the EVSE, which can be sent ahead. It has no validFrom, which back offices
    /// refuse for the future or for the schedule's own start.
    /// </summary>
    public static JsonObject Set(OcppRequest request, Vehicle vehicle, ProfileSlot slot, List<ProfilePeriod> periods, long end)
    {
        long start = periods[0].Second;
        JsonObject schedule = new()
        {
            ["startSchedule"] = Time(start),
            ["duration"] = (int)(end - start),
            ["chargingRateUnit"] = request.InAmperes ? "A" : "W",
            ["chargingSchedulePeriod"] = new JsonArray([.. periods.Select(period => Period(request, vehicle, period, start))]),
        };
        JsonObject profile = new()
        {
            [request.Is16 ? "chargingProfileId" : "id"] = slot.ProfileId,
            ["stackLevel"] = slot.StackLevel,
            ["chargingProfilePurpose"] = vehicle.TransactionId is null ? "TxDefaultProfile" : "TxProfile",
            ["chargingProfileKind"] = "Absolute",
            ["validTo"] = Time(end),
        };
        if (vehicle.TransactionId is { } transaction)
        {
            profile["transactionId"] = request.Is16 ? NumberOf(vehicle) : transaction;
        }

        if (request.Is16)
        {
            profile["chargingSchedule"] = schedule;
            return new JsonObject { ["connectorId"] = slot.EvseId, ["csChargingProfiles"] = profile };
        }

        schedule.Insert(0, "id", slot.ProfileId);
        profile["chargingSchedule"] = new JsonArray(schedule);
        return new JsonObject { ["evseId"] = slot.EvseId, ["chargingProfile"] = profile };
    }

    private static JsonObject Period(OcppRequest request, Vehicle vehicle, ProfilePeriod period, long start)
    {
        JsonObject written = new() { ["startPeriod"] = (int)(period.Second - start) };
        if (request.CanDischarge)
        {
            written["operationMode"] = "CentralSetpoint";
        }

        written[request.CanDischarge ? "setpoint" : "limit"] = request.InAmperes ? request.InUnit(period.Steps) : (JsonNode)period.Steps;
        if (request.InAmperes)
        {
            written["numberPhases"] = request.PhasesOf(vehicle);
        }

        return written;
    }

    private static JsonNode NumberOf(Vehicle vehicle) =>
        int.TryParse(vehicle.TransactionId, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw new RefusalException(
                RefusalKind.Unprocessable,
                $"The transactionId of {Faults.Show(vehicle.Id)} is {Faults.Show(vehicle.TransactionId!)}, "
                    + "and OCPP 1.6 needs a whole number.");

    private static string Time(long second) =>
        DateTimeOffset.FromUnixTimeSeconds(second).ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
}
