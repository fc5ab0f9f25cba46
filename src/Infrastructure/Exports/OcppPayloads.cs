using System.Globalization;
using System.Text.Json.Nodes;

namespace V2GService.Infrastructure.Exports;

/// <summary>A number of steps that holds from a Unix second on.</summary>
internal readonly record struct ProfilePeriod(long Second, long Steps)
{
    /// <summary>Flows in order as periods, with 0 between them. Equal neighbours are merged.</summary>
    public static List<ProfilePeriod> Of(IEnumerable<(long From, long Until, long Steps)> flows, long start, long end)
    {
        (List<ProfilePeriod> periods, long reached) = ([], start);
        void Hold(long steps, long until)
        {
            if (until > reached && (periods.Count == 0 || steps != periods[^1].Steps))
            {
                periods.Add(new ProfilePeriod(reached, steps));
            }

            reached = Math.Max(reached, until);
        }

        foreach ((long from, long until, long steps) in flows)
        {
            Hold(0, from);
            Hold(steps, until);
        }

        Hold(0, end);
        return periods;
    }
}

/// <summary>A charging profile, in no particular version.</summary>
/// <param name="Id">A profile with the same id replaces it.</param>
/// <param name="EvseId">0 for each EVSE of the charger.</param>
/// <param name="Level">Its stack level.</param>
/// <param name="Periods">In watts, or in tenths of an ampere.</param>
/// <param name="Phases">Of a current.</param>
internal sealed record ProfileBody(int Id, int EvseId, int Level, List<ProfilePeriod> Periods, int Phases)
{
    /// <summary>The Unix second at which it ends. Without one, its last period holds for good.</summary>
    public long? End { get; init; }

    /// <summary>The vehicle whose running transaction it is for.</summary>
    public Vehicle? Running { get; init; }
}

/// <summary>The payloads of SetChargingProfile and ClearChargingProfile in each version of OCPP.</summary>
internal static class OcppPayloads
{
    public static JsonObject Clear(OcppRequest request, int profileId) => new() { [request.Is16 ? "id" : "chargingProfileId"] = profileId };

    /// <summary>
    /// Without a transaction it is a default profile for the EVSE, which can be sent ahead. It has no validFrom, which back offices
    /// refuse for the future or for the schedule's own start.
    /// </summary>
    public static JsonObject Set(OcppRequest request, ProfileBody body)
    {
        long start = body.Periods[0].Second;
        JsonObject schedule = new()
        {
            ["startSchedule"] = Time(start),
            ["chargingRateUnit"] = request.InAmperes ? "A" : "W",
            ["chargingSchedulePeriod"] = new JsonArray([.. body.Periods.Select(period => Period(request, body, period, start))]),
        };
        JsonObject profile = new()
        {
            [request.Is16 ? "chargingProfileId" : "id"] = body.Id,
            ["stackLevel"] = body.Level,
            ["chargingProfilePurpose"] = body.Running is null ? "TxDefaultProfile" : "TxProfile",
            ["chargingProfileKind"] = "Absolute",
        };
        if (body.End is { } end)
        {
            schedule.Insert(1, "duration", (int)(end - start));

            // SteVe, a back office for 1.6, refuses a validTo on a TxProfile. The duration bounds it as well.
            if (!request.Is16 || body.Running is null)
            {
                profile["validTo"] = Time(end);
            }
        }

        if (body.Running is { } vehicle)
        {
            profile["transactionId"] = request.Is16 ? NumberOf(vehicle) : vehicle.TransactionId;
        }

        if (request.Is16)
        {
            profile["chargingSchedule"] = schedule;
            return new JsonObject { ["connectorId"] = body.EvseId, ["csChargingProfiles"] = profile };
        }

        schedule.Insert(0, "id", body.Id);
        profile["chargingSchedule"] = new JsonArray(schedule);
        return new JsonObject { ["evseId"] = body.EvseId, ["chargingProfile"] = profile };
    }

    /// <summary>A set-point comes with limits that admit it, since a charger enforces its own defaults where they are left out.</summary>
    private static JsonObject Period(OcppRequest request, ProfileBody body, ProfilePeriod period, long start)
    {
        JsonNode Value(long steps) => request.InAmperes ? request.InUnit(steps) : (JsonNode)steps;

        JsonObject written = new() { ["startPeriod"] = (int)(period.Second - start) };
        if (request.CanDischarge && (!request.IsSafe || period.Steps < 0))
        {
            written["operationMode"] = "CentralSetpoint";
            written["setpoint"] = Value(period.Steps);
        }

        written["limit"] = Value(Math.Max(0, period.Steps));
        if (period.Steps < 0)
        {
            written["dischargeLimit"] = Value(period.Steps);
        }

        if (request.NamesPhases)
        {
            written["numberPhases"] = body.Phases;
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
