namespace V2GService.Optimization.Questions;

/// <summary>Makes a horizon one of a year's many, in which every way of charging is asked for the same energy.</summary>
internal static class TypicalYear
{
    private const double Days = 365, Months = 12;

    /// <summary>Energies are cut to this many decimals, so that rounding never asks for more than was delivered.</summary>
    private const int Decimals = 7;

    public static double TimesOf(Lot lot, BusinessCaseQuestion question) =>
        question.TimesPerYear ?? Days * TimeSpan.HoursPerDay / (lot.Horizon.Periods * lot.Horizon.Hours);

    /// <summary>Each vehicle must leave with what uncontrolled charging gives it, and more is worth nothing.</summary>
    public static Lot Of(Lot lot, BusinessCaseQuestion question)
    {
        static Vehicle AskingTheSame(Stay stay, Battery battery) => stay.ShareInside == 0 ? stay.Vehicle : stay.Vehicle with
        {
            DepartureKwh = Math.Clamp(Math.Round(battery.EnergyAt(stay.End), Decimals, MidpointRounding.ToZero), 0, stay.CeilingKwh),
            MaxKwh = stay.Vehicle.MaxKwh is null ? null : stay.CeilingKwh,
            WorthPerKwh = null,
        };

        Instance typical = lot.Instance with
        {
            Vehicles = [.. lot.Stays.Zip(Battery.AllOf(lot, Uncontrolled.For(lot)), AskingTheSame)],
            Tariff = lot.Instance.Tariff is { } tariff ? WithSharedCharges(lot, tariff, TimesOf(lot, question)) : null,
        };
        return Variant.Of(typical, "for a business case");
    }

    /// <summary>Each demand charge at the share of its price with which a year of horizons pays it once on each bill.</summary>
    private static Tariff WithSharedCharges(Lot lot, Tariff tariff, double times)
    {
        double billsPerYear = tariff.BillingDays is { } days ? Math.Max(1, Math.Round(Days / days)) : Months;
        DemandCharge Shared(DemandCharge charge, int index)
        {
            double bills = billsPerYear * (charge.Months?.Distinct().Count() ?? Months) / Months;
            double metered = times * lot.Meters.Count(meter => meter.Index == index && meter.Windows.Length > 0);
            return charge with { PricePerKw = charge.PricePerKw * Math.Min(1, bills / metered) };
        }

        return tariff with { BillingDays = null, DemandCharges = tariff.DemandCharges is { } all ? [.. all.Select(Shared)] : null };
    }
}
