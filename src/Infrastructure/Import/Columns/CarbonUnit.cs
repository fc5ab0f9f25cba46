using System.Text.RegularExpressions;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>What a carbon intensity is given in, as in gCO2eq/kWh or lb/MWh.</summary>
internal static partial class CarbonUnit
{
    private const double GramsPerPound = 453.59237;
    private const int LongestText = 200;

    /// <summary>A unit that converts to grams per kWh. Null unless a mass per energy is named.</summary>
    public static Unit? Of(Heading heading)
    {
        Match match = heading.Text.Length > LongestText ? Match.Empty : MassPerEnergy().Match(Letters.Plain(heading.Text));
        if (Unit.Parse(match.Groups["energy"].Value) is not { } energy)
        {
            return null;
        }

        (string mass, double grams) = match.Groups["mass"].Value switch
        {
            ['g', ..] => ("g", 1),
            ['k', ..] => ("kg", 1e3),
            ['t', ..] => ("t", 1e6),
            _ => ("lb", GramsPerPound),
        };
        return new Unit($"{mass} per {energy.Name}", Quantity.Rate, grams / energy.Factor);
    }

    [GeneratedRegex(
        @"(?<![a-z])(?<mass>k?g|grams?|t|tonnes?|lbs?|pounds?)[ _.]*(co2?[ _-]*(e|eq|aq)?[ _.]*)?(/|per|_)[ _]*(?<energy>[kmg]wh)",
        RegexOptions.ExplicitCapture)]
    private static partial Regex MassPerEnergy();
}
