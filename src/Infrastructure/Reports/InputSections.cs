using static V2GService.Infrastructure.Reports.Blocks;

namespace V2GService.Infrastructure.Reports;

/// <summary>What an answer rests on: the site as it was described, and what is taken for granted.</summary>
internal static class InputSections
{
    /// <summary>Prices of a kWh differ in the third and fourth place.</summary>
    private const int PriceDecimals = 4;

    public static Html Inputs(Lot lot)
    {
        (Instance instance, Horizon horizon) = (lot.Instance, lot.Horizon);
        string Series(IReadOnlyCollection<double> kw) =>
            $"{Words.Range(kw, Words.Number, "kW")}, {Words.Amount(horizon.Hours * kw.Sum(), "kWh")} in all";

        string clock = instance.TimeZone ?? FormattableString.Invariant($"UTC{instance.Start:zzz}");
        double requestedKwh = lot.Stays.Sum(stay => stay.Count * stay.WantedKwh);
        return Section(
            "The inputs",
            Facts(
            [
                ("Time", $"{Words.Time(lot, 0)} to {Words.Time(lot, horizon.Periods)} ({clock}), "
                    + $"in periods of {Words.Count(horizon.PeriodMinutes, "minute")}"),
                ("Other load", Series(instance.BaseLoadKw)),
                ("Solar", instance.SolarKw is { } solar && solar.Any(kw => kw != 0) ? Series(solar) : null),
                ("Vehicles", $"{Words.Count(lot.VehicleCount, "stay")}, asking for {Words.Amount(requestedKwh, "kWh")}"),
                .. Chargers(lot),
                ("Grid connection", LimitsOf(instance.Site ?? new GridConnection())),
                ("Chargers' supply", LimitsOf(SupplyOf(instance.Station))),
                ("Circuits", instance.Circuits is { Length: > 0 } circuits ? Words.Number(circuits.Length, 0) : null),
                .. Prices(instance),
            ]),
            PriceChart(lot),
            Vehicles(lot));
    }

    /// <param name="lot">The site.</param>
    /// <param name="options">How it was solved.</param>
    /// <param name="notes">What was assumed or noticed in reading it.</param>
    public static Html Assumptions(Lot lot, SolveOptions options, IEnumerable<Notice> notes)
    {
        Instance instance = lot.Instance;
        string?[] assumptions =
        [
            "The other load, solar and prices turn out as given, and every charger does as it is told.",
            options.Foresight == Foresight.OnArrival
                ? "Each vehicle becomes known only when it arrives, and then leaves when it says."
                : "Every arrival, departure and request is known in advance. A real day has surprises, and will usually gain less.",
            $"Each driver is promised {Words.Percent(instance.Policy.MinDeliveredFraction)} of the energy asked for"
                + (instance.Vehicles.Any(vehicle => vehicle.DepartureKwh is not null) ? ", or the charge set for the departure." : "."),
            $"A discharge from full to empty uses {Words.Amount(instance.Stress.Ppm(1, 1), "ppm")} of a battery's life, "
                + $"and one half as deep {Words.Amount(instance.Stress.Ppm(1, 2), "ppm")}"
                + (instance.Vehicles.Any(vehicle => vehicle.Stress is not null) ? ", unless the battery has figures of its own." : "."),
            options.DegradationModel == DegradationModel.Rainflow
                ? "Wear is counted over whole cycles of charge and discharge (rainflow)."
                : "Wear is counted for each unbroken discharge (rising edge), so a brief charge can hide a deep cycle.",
            "Only the wear from discharging counts. That from age, heat, fast charging and driving does not.",
            instance.Tariff is { BillingDays: { } days, DemandCharges.Length: > 0 }
                ? $"The time planned stands for a bill of {Words.Amount(days, "days")}, and bears its share of each demand charge."
                : null,
        ];
        string[] noted = [.. notes.Select(note => note.Message).Distinct()];
        return Section(
            "The assumptions",
            List([.. assumptions.OfType<string>()]),
            noted.Length == 0 ? Html.Empty : Html.Join(Paragraph("The program also noted:"), List(noted)));
    }

    private static IEnumerable<(string, string?)> Chargers(Lot lot)
    {
        string? Each(Func<Stay, double> figure, string unit) =>
            lot.Stays.Any(stay => figure(stay) > 0) ? Words.Range([.. lot.Stays.Select(figure)], Words.Number, unit) : null;

        return
        [
            ("Charging power", Each(stay => stay.ChargeKw, "kW")), ("Least charging power", Each(stay => stay.LeastChargeKw, "kW")),
            ("Discharging power", Each(stay => stay.DischargeKw, "kW") ?? "None"),
            ("Losses", Each(stay => 100 * (1 - (stay.ChargeEfficiency * stay.DischargeEfficiency)), "per cent, in and out") ?? "None"),
        ];
    }

    private static GridConnection SupplyOf(Station station) => new()
    {
        ImportLimitKw = station.ImportLimitKw,
        ExportLimitKw = station.ExportLimitKw,
        MaxAmps = station.MaxAmps,
        TimedLimits = station.TimedLimits,
    };

    private static string LimitsOf(GridConnection limits)
    {
        string?[] parts =
        [
            limits.ImportLimitKw is { } import ? Words.Amount(import, "kW in") : null,
            limits.ExportLimitKw is { } export ? Words.Amount(export, "kW out") : null,
            limits.MaxAmps is { } amps ? Words.Amount(amps, "A on each line") : null,
            limits.TimedLimits is { Length: > 0 } timed ? $"{Words.Count(timed.Length, "limit")} for part of the time" : null,
        ];
        return string.Join(", ", parts.OfType<string>().DefaultIfEmpty("No limit"));
    }

    private static IEnumerable<(string, string?)> Prices(Instance instance)
    {
        string? PerKwh(IReadOnlyCollection<double>? prices) => prices is null
            ? null
            : Words.Range(prices, price => Words.Number(price, PriceDecimals), $"{instance.Tariff?.Currency} a kWh".TrimStart());

        Tariff? tariff = instance.TariffInForce;
        return
        [
            ("Energy drawn", PerKwh(tariff?.ImportPricePerKwh)),
            ("Energy fed back", tariff is null ? null : PerKwh(tariff.ExportPricePerKwh) ?? "Earns nothing"),
            .. (tariff?.DemandCharges ?? []).Select(charge =>
                ("Demand charge", $"{Words.Money(charge.PricePerKw, instance)} a kW{(charge.Name is { } name ? $" ({name})" : "")}")),
            ("A new battery", instance.BatteryCostPerKwh is { } cost ? $"{Words.Money(cost, instance)} a kWh of capacity" : null),
        ];
    }

    private static Html PriceChart(Lot lot) => lot.Instance.TariffInForce is { } tariff && tariff.ImportPricePerKwh.Distinct().Count() > 1
        ? Chart.OverTime(
            "The price of energy",
            lot.Horizon,
            $"{tariff.Currency ?? "Price"} a kWh",
            Line.Steps("Fed back", Pen.Rival, tariff.ExportPricePerKwh ?? []),
            Line.Steps("Drawn", Pen.Main, tariff.ImportPricePerKwh))
        : Html.Empty;

    private static Html Vehicles(Lot lot) => Table(
        "The vehicles",
        ["Vehicle", "Arrives", "Leaves", "Battery (kWh)", "On arrival (kWh)", "Asks for (kWh)", "Trips (kWh)"],
        lot.Stays.Select(string[] (stay) =>
        [
            stay.Count > 1 ? $"{stay.Vehicle.Id} (each of {Words.Number(stay.Count, 0)})" : stay.Vehicle.Id,
            Words.Time(lot, stay.Vehicle.Arrival), Words.Time(lot, stay.Vehicle.Departure),
            Words.Number(stay.Vehicle.CapacityKwh), Words.Number(stay.Vehicle.ArrivalKwh), Words.Number(stay.WantedKwh),
            Words.Number(stay.Trips.Sum(trip => trip.Kwh)),
        ]),
        MostListed);
}
