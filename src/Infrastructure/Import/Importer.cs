using System.Collections.Immutable;
using static System.FormattableString;

namespace V2GService.Infrastructure.Import;

/// <summary>
/// Makes an instance from a load export, a charging log and further files. It never guesses silently: it warns, or it refuses and
/// names the part that would settle it.
/// </summary>
internal static class Importer
{
    /// <exception cref="InvalidInputException">Lists the faults of the parts and of each file.</exception>
    public static (Lot Lot, ImmutableArray<Notice> Warnings) Import(ImportRequest request, ImportFiles files, Limits limits, Faults faults)
    {
        ImportContext context = ImportParts.Check(request, limits, faults);
        return Run(files, ref context, faults);
    }

    /// <summary>A context with no horizon is replaced by one that has the default, also where the import is then refused.</summary>
    public static (Lot Lot, ImmutableArray<Notice> Warnings) Run(ImportFiles files, ref ImportContext context, Faults faults)
    {
        ImportRequest request = context.Request;
        faults.Require(files.Load is not null, "load", "A load file is required.");
        SiteParts.Check(request, files, faults);
        if (!context.HasHorizon)
        {
            FileContents.Read(files, context, faults);
            faults.ThrowIfAny();
            context = DefaultHorizon.Of(context);
        }

        (double[]? loadKw, double[]? solarKw, LoggedStay[] stays, Circuit[]? circuits, Tariff? utility, Tariff? series) =
            context.Contents = FileContents.Read(files, context, faults);
        context.Limits.CheckSize(stays.Length, context.Periods, "vehicles", "end", faults);
        faults.ThrowIfAny();

        FleetBuilder builder = new(context);
        ImmutableArray<Vehicle> fleet = [.. stays.Select(builder.Build)];
        double scale = Scale(request, loadKw!, fleet, context);
        SayWhatIsAssumed(request, solarKw is not null, fleet, context);
        Instance instance = new()
        {
            Name = request.Name ?? Invariant($"Imported, {context.Start:yyyy-MM-dd HH:mm}"),
            Start = context.Start,
            PeriodMinutes = request.PeriodMinutes,
            TimeZone = request.TimeZone,
            BaseLoadKw = [.. loadKw!.Select(kw => Math.Round(kw * scale, FleetBuilder.Digits))],
            SolarKw = solarKw?.Select(kw => Math.Round(kw * scale, FleetBuilder.Digits)).ToImmutableArray(),
            Station = ImportParts.StationOf(request),
            Policy = ImportParts.PolicyOf(request),
            BatteryCostPerKwh = request.BatteryCostPerKwh,
            Site = SiteParts.SiteOf(request),
            Tariff = TariffBuilder.Combine(utility, series, context),
            Vehicles = fleet,
        };
        instance = CircuitReader.Wire(instance, circuits, context);
        InstanceSize.Check(instance, context.Limits, faults);
        faults.ThrowIfAny();
        return (Lot.From(instance), [.. context.Warnings.Distinct()]);
    }

    private static double Scale(ImportRequest request, double[] loadKw, ImmutableArray<Vehicle> fleet, ImportContext context)
    {
        if (request.EvShare is not { } share)
        {
            return 1;
        }

        double requested = fleet.Sum(vehicle => vehicle.RequestedKwh + (vehicle.Trips ?? []).Sum(trip => trip.Kwh));
        double baseKwh = loadKw.Sum() * request.PeriodMinutes / 60;
        if (!(requested > 0 && baseKwh > 0))
        {
            throw new InvalidInputException(
                "evShare",
                $"The load cannot be scaled to a share: in the horizon, vehicles request {Faults.Show(requested)} kWh and the base load "
                    + $"is {Faults.Show(baseKwh)} kWh. Both must be above 0.");
        }

        double scale = requested / share / baseKwh;
        string message = Invariant($"Load and solar were multiplied by {scale:G4}, ")
            + Invariant($"so that the vehicles' requests are {100 * share:0.###}% of the base energy.");
        context.Warnings.Add(new Notice("loadScaled", message, "evShare"));
        return scale;
    }

    private static void SayWhatIsAssumed(ImportRequest request, bool hasSolar, ImmutableArray<Vehicle> fleet, ImportContext context)
    {
        (bool Applies, string Part, string Message)[] assumptions =
        [
            (!hasSolar, "solar", "No solar file or column was found, so solar is 0."),
            (
                request.MaxChargeKw is null && fleet.Any(vehicle => vehicle.MaxChargeKw is null),
                "maxChargeKw",
                Invariant($"Chargers are taken to give {FleetBuilder.UsualChargeKw} kW. ")
                    + "The parts maxChargeKw, capacityKwh and arrivalShare replace what is assumed."),
            (
                request.MaxDischargeKw is null && fleet.Length > 0,
                "maxDischargeKw",
                "Chargers are taken not to discharge, so a front would be one point. The part maxDischargeKw allows it."),
        ];
        context.Warnings.InsertRange(
            context.Warnings.FindLastIndex(warning => warning.Code == "columnUsed") + 1,
            assumptions.Where(entry => entry.Applies).Select(entry => new Notice("valueAssumed", entry.Message, entry.Part)));
    }
}
