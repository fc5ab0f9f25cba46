namespace V2GService.Domain;

/// <summary>A three-phase supply.</summary>
internal static class Supply
{
    public const int Lines = 3;
    public const double UsualVolts = 230;

    private const double WattsPerKw = 1000;

    /// <summary>What the three lines carry together when each carries a current.</summary>
    public static double BalancedKw(double amps, double volts) => Lines * amps * volts / WattsPerKw;

    public static int PhasesOf(Vehicle vehicle) => vehicle.Lines?.Length ?? vehicle.Phases ?? Lines;

    /// <summary>Whether a vehicle may draw on a line. If its lines are unknown, that is any.</summary>
    public static bool MayUse(Vehicle vehicle, int line) => vehicle.Lines?.Contains(line) != false;
}
