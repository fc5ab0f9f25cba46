namespace V2GService.Infrastructure.Exports;

/// <summary>The whole amperes that a vehicle can be given in one direction, apart from 0.</summary>
internal readonly record struct CurrentRange(int Least, int Most)
{
    /// <summary>A rating is a rounded figure: 11 kW is 16 A on three phases, which are 11.04 kW.</summary>
    public const double RatingSlack = 1.01;

    /// <summary>Far beyond any charger, and small enough to count through.</summary>
    private const int MostAmps = 5000;

    private const double NoiseAmps = 1e-6;

    /// <summary>A vehicle that draws less than the least current is still offered that, and takes what it can.</summary>
    public static CurrentRange Of(Stay stay, int sign, OcppRequest request)
    {
        double ampsPerKw = SetPoint.WattsPerKw / request.WattsPerAmpere(stay.Vehicle);
        (double leastKw, double mostKw) = sign > 0 ? (stay.LeastChargeKw, stay.ChargeKw) : (stay.LeastDischargeKw, stay.DischargeKw);
        int least = Math.Max(Math.Max(1, request.LeastAmps), (int)Math.Min(MostAmps, Math.Ceiling((leastKw * ampsPerKw) - NoiseAmps)));
        return new CurrentRange(least, Math.Max(least, (int)Math.Min(MostAmps, RatingSlack * mostKw * ampsPerKw)));
    }

    /// <summary>The nearest of 0 and the range.</summary>
    public int Nearest(double amps) => 2 * amps < Least ? 0 : (int)Math.Clamp(Math.Round(amps), Least, Most);

    /// <summary>The smallest of the range that is not below some amperes, or else its most.</summary>
    public int AtLeast(double amps) => (int)Math.Clamp(Math.Ceiling(amps - NoiseAmps), Least, Most);

    /// <summary>The largest of 0 and the range that is not above some amperes.</summary>
    public int AtMost(double amps) => amps + NoiseAmps < Least ? 0 : (int)Math.Min(amps + NoiseAmps, Most);
}
