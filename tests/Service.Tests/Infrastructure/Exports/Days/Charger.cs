using System.Globalization;

namespace V2GService.Service.Tests;

/// <summary>A charger that keeps, replaces, rejects and follows profiles as its version of OCPP says.</summary>
internal sealed class Charger(string version)
{
    private readonly List<Profile> _profiles = [];

    private bool Is16 => version == "1.6";

    public void Clear(JsonObject request)
    {
        (string name, JsonNode? id) = Assert.Single(request);
        Assert.Equal(Is16 ? "id" : "chargingProfileId", name);
        _profiles.RemoveAll(profile => profile.Id == (int)id!);
    }

    public void Set(JsonObject request)
    {
        Profile sent = Read(JsonNode.Parse(request.ToJsonString())!);
        bool Clashes(Profile held) => (held.Evse, held.IsForTransaction, held.Level) == (sent.Evse, sent.IsForTransaction, sent.Level);

        _profiles.RemoveAll(held => held.Id == sent.Id || (Is16 && Clashes(held)));
        Assert.DoesNotContain(_profiles, Clashes);
        _profiles.Add(sent);
    }

    /// <summary>The power that an EVSE gives, or null where no profile covers the moment.</summary>
    public double? Kw(int evse, DateTimeOffset now, double volts) => _profiles
        .Where(profile => profile.Evse == evse && profile.Start <= now && now < profile.End)
        .OrderBy(profile => (profile.IsForTransaction, profile.Level))
        .Select(profile => profile.Periods.Last(period => profile.Start.AddSeconds(period.Second) <= now))
        .Select(period => (double?)period.Value * (period.Phases is { } phases ? phases * volts : 1) / 1000)
        .LastOrDefault();

    private static void Only(JsonNode node, params string[] allowed) =>
        Assert.Empty(node.AsObject().Select(field => field.Key).Except(allowed));

    private static DateTimeOffset Time(JsonNode node, string name) => DateTimeOffset.Parse(node.Text(name), CultureInfo.InvariantCulture);

    /// <summary>Refuses whatever the version's schema or its text would.</summary>
    private Profile Read(JsonNode request)
    {
        (string evse, string body, string id) =
            Is16 ? ("connectorId", "csChargingProfiles", "chargingProfileId") : ("evseId", "chargingProfile", "id");
        Only(request, evse, body);
        JsonNode profile = request[body]!;
        Only(profile, id, "stackLevel", "chargingProfilePurpose", "chargingProfileKind", "validTo", "transactionId", "chargingSchedule");
        JsonNode schedule = Is16 ? profile["chargingSchedule"]! : Assert.Single(profile.List("chargingSchedule"));
        Only(schedule, Is16 ? "" : "id", "startSchedule", "duration", "chargingRateUnit", "chargingSchedulePeriod");

        JsonNode? transaction = profile["transactionId"];
        Assert.Equal(transaction is null ? "TxDefaultProfile" : "TxProfile", profile.Text("chargingProfilePurpose"));
        Assert.True(transaction is null || (Is16 ? (int)transaction > 0 : ((string)transaction!).Length <= 36));
        Assert.Equal("Absolute", profile.Text("chargingProfileKind"));
        Assert.Matches("^[AW]$", schedule.Text("chargingRateUnit"));

        Period[] periods = [.. schedule.List("chargingSchedulePeriod").Select(each => Read(each, schedule.Text("chargingRateUnit")))];
        int duration = (int)schedule["duration"]!;
        Assert.InRange(periods.Length, 1, 1024);
        Assert.Equal(periods.Select(period => period.Second).Prepend(0).Distinct().Order(), periods.Select(period => period.Second));
        Assert.InRange(periods[^1].Second, 0, duration - 1);

        DateTimeOffset start = Time(schedule, "startSchedule");
        Assert.Equal(start.AddSeconds(duration), Time(profile, "validTo"));
        (int evseId, int profileId, int level) = ((int)request[evse]!, (int)profile[id]!, (int)profile["stackLevel"]!);
        Assert.True(evseId > 0 && profileId > 0 && level >= 0);
        return new Profile(profileId, evseId, level, transaction is not null, start, start.AddSeconds(duration), periods);
    }

    private Period Read(JsonNode period, string unit)
    {
        bool canDischarge = version == "2.1";
        string value = canDischarge ? "setpoint" : "limit";
        Only(period, "startPeriod", value, "numberPhases", canDischarge ? "operationMode" : "");
        Assert.Equal(canDischarge ? "CentralSetpoint" : null, (string?)period["operationMode"]);
        Assert.Equal(0, (decimal)period[value]! % 0.1m);
        Assert.True(canDischarge || (decimal)period[value]! >= 0);
        Assert.Contains((int?)period["numberPhases"], unit == "A" ? new int?[] { 1, 2, 3 } : [null]);
        return new Period((int)period["startPeriod"]!, (double)period[value]!, (int?)period["numberPhases"]);
    }

    private sealed record Period(int Second, double Value, int? Phases);

    private sealed record Profile(
        int Id, int Evse, int Level, bool IsForTransaction, DateTimeOffset Start, DateTimeOffset End, Period[] Periods);
}
