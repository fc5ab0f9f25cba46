namespace V2GService.Optimization.Live.Learning;

/// <summary>
/// A need that is known only by samples, as a vehicle that a plan can hold. Its battery is the mean need, and it tapers to nothing over
/// the last standard deviation of that: what a car is expected to draw falls with the chance that it is still hungry. Without the taper
/// a plan would put off the cars that want most until it is too late for them.
/// </summary>
internal static class UnknownNeed
{
    /// <summary>A taper that begins later than this changes no plan, and only costs time.</summary>
    private const double LatestShare = 0.95;

    /// <param name="arrival">When it can begin.</param>
    /// <param name="departure">When it must end.</param>
    /// <param name="samplesKwh">What it may want.</param>
    /// <param name="maxKw">The power of one such vehicle.</param>
    /// <param name="count">How many such vehicles it stands for.</param>
    public static Vehicle Of(DateTimeOffset arrival, DateTimeOffset departure, double[] samplesKwh, double maxKw, double count = 1)
    {
        double mean = samplesKwh.Average(), deviation = Math.Sqrt(samplesKwh.Average(kwh => (kwh - mean) * (kwh - mean)));
        double kwh = Math.Clamp(count * mean, InstanceRules.LeastKw, InstanceRules.MostKwh);
        double fromShare = mean > 0 ? Math.Max(0, 1 - (deviation / mean)) : 1;
        return new Vehicle
        {
            Id = "unknown",
            Arrival = arrival,
            Departure = departure,
            CapacityKwh = kwh,
            ArrivalKwh = 0,
            RequestedKwh = kwh,
            MaxChargeKw = Math.Clamp(count * maxKw, InstanceRules.LeastKw, InstanceRules.MostPlugKw),
            MaxDischargeKw = 0,
            ChargeEfficiency = 1,
            Taper = fromShare < LatestShare ? new Taper { FromShare = fromShare, FullKw = 0 } : null,
        };
    }
}
