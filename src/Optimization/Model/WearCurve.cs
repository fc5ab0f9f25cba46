namespace V2GService.Optimization.Model;

/// <summary>Φ of Eq. 28 for one battery: Scale · depth^Exponent, in ppm for a depth in kWh.</summary>
internal readonly record struct WearCurve(double Scale, double Exponent)
{
    public double Ppm(double depthKwh) => depthKwh > 0 ? Scale * Math.Pow(depthKwh, Exponent) : 0;

    /// <summary>Φ′, in ppm per kWh.</summary>
    public double MarginalPpm(double depthKwh) => Exponent * Scale * Math.Pow(Math.Max(depthKwh, 0), Exponent - 1);

    /// <summary>The inverse of Φ.</summary>
    public double DepthCosting(double ppm) => Math.Pow(ppm / Scale, 1 / Exponent);

    /// <summary>The inverse of Φ′.</summary>
    public double DepthAtMarginal(double ppmPerKwh) => Math.Pow(ppmPerKwh / (Exponent * Scale), 1 / (Exponent - 1));
}
