namespace V2GService.Infrastructure.Import;

/// <summary>Drops the noise of arithmetic from computed figures.</summary>
internal static class Rounding
{
    private const int AmountDigits = 6;

    /// <summary>Keeps all of a price per MWh.</summary>
    private const int PriceDigits = 10;

    public static double Amount(double value) => Math.Round(value, AmountDigits);

    public static double Price(double value) => Math.Round(value, PriceDigits);
}
