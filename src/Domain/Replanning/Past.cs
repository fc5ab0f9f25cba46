using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>What one vehicle's past was in truth, given what is known now.</summary>
internal static class Past
{
    private const double RoundingKwh = 1e-9;

    /// <summary>
    /// Power flowed only where the plan had some and the vehicle was really there. Measurements stay true, so their corrections take up
    /// the difference. So does a new one, where a changed efficiency would rewrite the energy.
    /// </summary>
    public static PowerProfile InTruth(PowerProfile planned, Stay asPlanned, Stay real, DateTimeOffset now, int free)
    {
        PowerProfile past = planned;
        if (!asPlanned.Plugged.SequenceEqual(real.Plugged))
        {
            for (int t = planned.First; t < planned.End; t++)
            {
                IEnumerable<PowerStep> flowed = planned.StepsIn(t, asPlanned)
                    .SelectMany(step => real.PluggedDuring(step.Period).Select(part => step.Within(part.From, part.Until)));
                past = asPlanned.PluggedDuring(t).SequenceEqual(real.PluggedDuring(t)) ? past : WithSteps(past, t, flowed);
            }
        }

        past = KeepingMeasurements(past, new Battery(asPlanned, planned), real);
        PowerProfile measured = past.Before(past.Corrections is [.., { } last] ? last.Period : 0);
        double rewritten = Gain(past, real) - Gain(past, asPlanned) - (Gain(measured, real) - Gain(measured, asPlanned));
        return Corrected(past, new Correction(now, free, -rewritten));
    }

    /// <summary>The same profile with one period's power flowing in these steps.</summary>
    public static PowerProfile WithSteps(PowerProfile profile, int period, IEnumerable<PowerStep> steps)
    {
        PowerStep[] flowing = [.. steps.Where(step => step.Until > step.From && step.Kw != 0)];
        return profile with
        {
            Kw = profile.Kw.SetItem(period - profile.First, flowing.Sum(step => step.Kw * (step.Until - step.From))),
            Uneven = [.. profile.Uneven.Where(step => step.Period != period), .. flowing],
        };
    }

    public static PowerProfile Corrected(PowerProfile profile, Correction correction) =>
        Math.Abs(correction.Kwh) > RoundingKwh ? profile with { Corrections = [.. profile.Corrections, correction] } : profile;

    /// <summary>
    /// What a measurement makes the energy at the first free period: with the rest of the period under way, and its trips.
    /// </summary>
    public static double AtBoundary(double measuredKwh, Stay stay, PowerProfile past, Battery battery, DateTimeOffset now, Horizon horizon)
    {
        (int period, double instant) = (horizon.NextBoundary(now) - 1, horizon.PositionOf(now));
        double PeriodsLeft(PowerStep step) => Math.Max(0, step.Until - Math.Max(step.From, instant));
        double atPlug = past.StepsIn(period, stay).Sum(step => step.Kw * PeriodsLeft(step)) * stay.Hours;
        ImmutableArray<Trip> trips = stay.Vehicle.Trips ?? [];
        double driven = battery.TripKwh.Where((_, k) => stay.Trips[k].Period == period && trips[k].Departure >= now).Sum();
        return measuredKwh + (atPlug > 0 ? atPlug * stay.ChargeEfficiency : atPlug / stay.DischargeEfficiency) - driven;
    }

    private static double Gain(PowerProfile profile, Stay stay) => new Battery(stay, profile).CycledKwh[^1] - stay.StartKwh;

    private static PowerProfile KeepingMeasurements(PowerProfile past, Battery asPlanned, Stay real)
    {
        PowerProfile kept = past with { Corrections = [] };
        IEnumerable<Correction> sinceArrival = past.Corrections.Where(correction => correction.Time >= real.Vehicle.Arrival);
        foreach (IGrouping<int, Correction> atOnce in sinceArrival.GroupBy(correction => correction.Period))
        {
            kept = kept with { Corrections = [.. kept.Corrections, .. atOnce] };

            // A vehicle that left within that period missed some of what the measurement counted on.
            double difference = real.End <= atOnce.Key ? 0 : asPlanned.EnergyAt(atOnce.Key) - new Battery(real, kept).EnergyAt(atOnce.Key);
            Correction last = kept.Corrections[^1];
            Correction mended = last with { Kwh = last.Kwh + difference };
            kept = kept with { Corrections = kept.Corrections.SetItem(kept.Corrections.Length - 1, mended) };
        }

        return kept;
    }
}
