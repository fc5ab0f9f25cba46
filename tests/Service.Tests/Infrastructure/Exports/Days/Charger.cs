using System.Globalization;

namespace V2GService.Service.Tests;

/// <summary>What a charger, or the back office before it, refuses beyond its version's text.</summary>
internal sealed record Stack(
    int MostPeriods = 1024, int HighestLevel = int.MaxValue, int MostProfiles = int.MaxValue, bool IsPicky = false)
{
    public static Stack ByTheBook { get; } = new();

    /// <summary>All that common stacks refuse, together: watts, tenths, phases, and in 2.0.1 a profile that replaces another.</summary>
    public static Stack Strictest { get; } = new(MostPeriods: 24, HighestLevel: 8, MostProfiles: 10, IsPicky: true);
}

/// <summary>A charger that keeps, replaces, refuses and follows profiles. Where it holds none, nothing limits it.</summary>
internal sealed class Charger(string version, Stack stack)
{
    private const double LeastAmps = 6;

    /// <summary>What libocpp enforces in 2.1 on a period that has no limit.</summary>
    private const double DefaultLimitWatts = 33_120;

    private readonly List<Profile> _profiles = [];

    private bool Is16 => version == "1.6";

    public void Clear(JsonObject request)
    {
        (string name, JsonNode? id) = Assert.Single(request);
        Assert.Equal(Is16 ? "id" : "chargingProfileId", name);
        _profiles.RemoveAll(profile => profile.Id == (int)id!);
    }

    /// <summary>Returns why it is refused, or null.</summary>
    public string? Set(JsonObject request)
    {
        Profile sent = Read(JsonNode.Parse(request.ToJsonString())!);
        bool Clashes(Profile held) => (held.IsForTransaction, held.Level) == (sent.IsForTransaction, sent.Level)
            && (held.Evse == sent.Evse || (!Is16 && held.Evse * sent.Evse == 0));
        bool IsReplaced(Profile held) => (held.Id == sent.Id && !(stack.IsPicky && version == "2.0.1")) || (Is16 && Clashes(held));

        List<Profile> others = _profiles.FindAll(held => !IsReplaced(held));
        string? refusal = others.Exists(Clashes) ? "level taken"
            : sent.Periods.Length > stack.MostPeriods ? "too many periods"
            : sent.Level > stack.HighestLevel ? "level too high"
            : others.Count >= stack.MostProfiles ? "too many profiles"
            : !stack.IsPicky ? null
            : !sent.InAmperes ? "not in amperes"
            : Array.Exists(sent.Periods, period => period.Phases is not null) ? "numberPhases"
            : Is16 && sent is { IsForTransaction: true, HasValidTo: true } ? "validTo"
            : null;
        if (refusal is null)
        {
            _profiles.RemoveAll(IsReplaced);
            _profiles.Add(sent);
        }

        return refusal;
    }

    /// <summary>The power that an EVSE gives, or null where no profile covers the moment.</summary>
    public double? Kw(int evse, DateTimeOffset now, double wattsPerAmpere)
    {
        Profile? profile = _profiles.Where(held => (held.Evse == evse || held.Evse == 0) && held.Start <= now && now < held.End)
            .OrderBy(held => (held.IsForTransaction, held.Level)).LastOrDefault();
        if (profile?.Periods.Last(period => profile.Start.AddSeconds(period.Second) <= now) is not { } period)
        {
            return null;
        }

        double amps = !stack.IsPicky ? period.Value : Math.Abs(period.Value) < LeastAmps ? 0 : Math.Truncate(period.Value);
        double watts = profile.InAmperes ? amps * wattsPerAmpere : period.Value;
        return (period.HasLimit ? watts : Math.Min(watts, DefaultLimitWatts)) / 1000;
    }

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
        int? duration = (int?)schedule["duration"];
        Assert.InRange(periods.Length, 1, 1024);
        Assert.Equal(periods.Select(period => period.Second).Prepend(0).Distinct().Order(), periods.Select(period => period.Second));
        Assert.InRange(periods[^1].Second, 0, duration - 1 ?? int.MaxValue);

        DateTimeOffset start = Time(schedule, "startSchedule");
        DateTimeOffset end = duration is null ? DateTimeOffset.MaxValue : start.AddSeconds(duration.Value);
        Assert.Equal(end, profile["validTo"] is null ? end : Time(profile, "validTo"));
        (int evseId, int profileId, int level) = ((int)request[evse]!, (int)profile[id]!, (int)profile["stackLevel"]!);
        Assert.True(evseId >= (transaction is null ? 0 : 1) && profileId > 0 && level >= 0);
        return new Profile(profileId, evseId, level, transaction is not null, start, end, periods)
        {
            InAmperes = schedule.Text("chargingRateUnit") == "A",
            HasValidTo = profile["validTo"] is not null,
        };
    }

    private Period Read(JsonNode period, string unit)
    {
        string[] of21 = version == "2.1" ? ["operationMode", "setpoint", "dischargeLimit"] : [];
        Only(period, ["startPeriod", "limit", "numberPhases", .. of21]);
        (decimal? limit, decimal? setpoint) = ((decimal?)period["limit"], (decimal?)period["setpoint"]);
        decimal value = (setpoint ?? limit)!.Value;
        Assert.Equal(setpoint is null ? null : "CentralSetpoint", (string?)period["operationMode"]);
        Assert.Equal(0, value % 0.1m);
        Assert.InRange(value, (decimal?)period["dischargeLimit"] ?? 0, limit ?? decimal.MaxValue);
        Assert.Contains((int?)period["numberPhases"], unit == "A" ? new int?[] { null, 1, 2, 3 } : [null]);
        return new Period((int)period["startPeriod"]!, (double)value, (int?)period["numberPhases"], limit is not null);
    }

    private sealed record Period(int Second, double Value, int? Phases, bool HasLimit);

    private sealed record Profile(
        int Id, int Evse, int Level, bool IsForTransaction, DateTimeOffset Start, DateTimeOffset End, Period[] Periods)
    {
        public bool InAmperes { get; init; }

        public bool HasValidTo { get; init; }
    }
}
