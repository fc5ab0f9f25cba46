namespace V2GService.Infrastructure.Exports;

/// <summary>What the strictest common chargers take. The counts are MicroOcpp's defaults, and the current is IEC 61851's least.</summary>
internal static class ChargerAbilities
{
    public const int MostPeriods = 24, MostProfiles = 10, HighestLevel = 8, LeastAmps = 6;

    private const string Advice = "A charger that refuses a profile charges at full power.";

    /// <summary>What such chargers would refuse, or would not follow.</summary>
    public static IEnumerable<Notice> Warnings(OcppRequest request, IReadOnlyList<(OcppProfile Call, ProfileBody Body)> profiles)
    {
        int longer = profiles.Count(each => each.Body.Periods.Count > MostPeriods);
        if (longer > 0 && request.MaxPeriods is null)
        {
            string message = $"{longer} profiles have more than {MostPeriods} periods, which some chargers refuse. {Advice}";
            yield return new Notice("manyPeriods", $"{message} Use preset=safe, or give maxPeriods.", "maxPeriods");
        }

        // Vehicles that name neither a charger nor an EVSE may well have a charger each.
        var crowded = profiles.Where(each => each.Call.ChargerId is not null || each.Body.Level > HighestLevel)
            .GroupBy(each => each.Call.ChargerId, each => each.Body)
            .Where(charger => charger.Count() > MostProfiles || charger.Any(body => body.Level > HighestLevel)).ToArray();
        if (crowded is [var first, ..])
        {
            string example = first.Key is null ? "" : $", such as {Faults.Show(first.Key)},";
            string message = $"{crowded.Length} chargers{example} get more than {MostProfiles} profiles or a level above {HighestLevel}, "
                + $"which some refuse. {Advice}";
            yield return new Notice("manyProfiles", request.IsSafe ? message : $"{message} Use preset=safe.", "vehicles");
        }
    }
}
