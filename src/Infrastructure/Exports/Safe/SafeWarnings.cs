namespace V2GService.Infrastructure.Exports;

/// <summary>Says where safe profiles rest on an assumption, or differ from their schedule.</summary>
internal static class SafeWarnings
{
    /// <summary>A vehicle's energy is worth a word if it is off by this share of all that it moves, and by this many kWh.</summary>
    private const double RoundingShare = 0.01, RoundingKwh = 0.1;

    private const double JoulesPerKwh = 3.6e6;

    public static Notice Cut(DateTimeOffset until) => new(
        "profileCut",
        $"The plan has more periods than a profile may, so all chargers go to their fallback at {Faults.Show(until)}. "
            + "Send the next profiles before then.",
        "maxPeriods");

    public static IEnumerable<Notice> Of(
        Lot lot, Evse[] evses, IReadOnlyCollection<VehicleCurrents> currents, Dictionary<string, int> fallbackAmps, OcppRequest request)
    {
        Notice? Some(Func<VehicleCurrents, bool> applies, string code, string what) =>
            currents.Where(applies).ToArray() is [var first, ..] all
                ? new Notice(code, $"{all.Length} vehicles, such as {first.Stay.Vehicle.Id}, {what}", "vehicles")
                : null;

        bool shareOne = Evse.SharesOneCharger(lot);
        string charger =
            shareOne ? $"they are taken to share one named {Faults.Show(Evse.OnlyCharger)}" : "each is given one of its own name";
        string[] stopped = [.. fallbackAmps.Where(entry => entry.Value == 0).Select(entry => entry.Key)];
        Notice?[] notices =
        [
            Some(own => own.Stay.Vehicle.ChargerId is null, "valueAssumed", $"have no chargerId, so {charger}."),
            Some(
                own => own.Stay.Vehicle is { EvseId: null } vehicle && (shareOne || vehicle.ChargerId is not null),
                "valueAssumed",
                "have no evseId, so each is given its place in the instance, counted from 1, or the next number that is free."),
            Some(own => !request.KnowsSupply(own.Stay.Vehicle), "valueAssumed", $"are taken to charge at {request.AssumedSupply}."),
            Some(
                own => own.LosesDischarge,
                "dischargeDropped",
                $"are planned to discharge, which OCPP {request.Version} cannot express. They rest then, and charge that much less later."),
            Some(
                own => own.LosesDischarge && own.Stay.Vehicle.Backup == true,
                "dischargeDropped",
                "are backup. Without their discharge a limit may be passed, and other vehicles may go short."),
            Some(
                own => own.IsPlannedBelowLeast,
                "belowLeastCurrent",
                "are planned below their least current. They charge at that current for a part of the time."),
            stopped is [var first, ..]
                ? new Notice(
                    "noFallbackCurrent",
                    $"{stopped.Length} chargers, such as {Faults.Show(first)}, stop if no new profile comes: the limits leave no room for "
                        + "all at their least current, or their vehicle was removed.",
                    "vehicles")
                : null,
            .. SharedEvses.Warnings(
                lot, evses.SelectMany(evse => evse.Planned, (evse, place) => (place, (string?)evse.ChargerId, evse.Id))),
            .. currents.Select(Rounded),
        ];
        return notices.OfType<Notice>();
    }

    private static Notice? Rounded(VehicleCurrents own)
    {
        double kwh = Math.Abs(own.Owed) / JoulesPerKwh;
        string off = FormattableString.Invariant($"{kwh:0.##} kWh {(own.Owed > 0 ? "less" : "more")}");
        string message = $"In whole amperes, {own.Stay.Vehicle.Id} ends with {off} than planned.";
        return kwh > RoundingKwh && Math.Abs(own.Owed) > RoundingShare * own.Moved
            ? new Notice("energyRounded", message, $"vehicles[{own.Place}]")
            : null;
    }
}
