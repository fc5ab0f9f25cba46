using System.Collections.Immutable;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Records;
using static System.FormattableString;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>Puts what the files hold and what the parts say together.</summary>
internal static class InstanceBuilder
{
    public static Instance Build(FileContents contents, ImportFiles files, ImportContext context)
    {
        ImportRequest request = context.Request;
        ImmutableArray<Vehicle> fleet = [.. contents.Stays.Select(new FleetBuilder(context).Build)];
        double scale = Scale(contents.LoadKw!, fleet, context);
        SayWhatIsAssumed(contents.SolarKw is not null, fleet, context);
        Instance instance = new()
        {
            Name = request.Name ?? Invariant($"Imported, {context.Start:yyyy-MM-dd HH:mm}"),
            Start = context.Start,
            PeriodMinutes = request.PeriodMinutes,
            TimeZone = request.TimeZone,
            BaseLoadKw = [.. contents.LoadKw!.Select(kw => Rounding.Amount(kw * scale))],
            SolarKw = contents.SolarKw?.Select(kw => Rounding.Amount(kw * scale)).ToImmutableArray(),
            Station = ImportParts.StationOf(request),
            Policy = ImportParts.PolicyOf(request),
            BatteryCostPerKwh = request.BatteryCostPerKwh,
            Site = SiteParts.SiteOf(request),
            Tariff = TariffBuilder.Combine(contents, files, context),
            Co2GramsPerKwh = contents.Carbon?.PerKwh,
            Vehicles = fleet,
        };
        return CircuitWiring.Wire(instance, contents.Circuits, context);
    }

    private static double Scale(double[] loadKw, ImmutableArray<Vehicle> fleet, ImportContext context)
    {
        if (context.Request.EvShare is not { } share)
        {
            return 1;
        }

        double requested = fleet.Sum(each => (each.Count ?? 1) * (each.RequestedKwh + (each.Trips ?? []).Sum(trip => trip.Kwh)));
        double baseKwh = loadKw.Sum() * context.Request.PeriodMinutes / TimeSpan.MinutesPerHour;
        if (!(requested > 0 && baseKwh > 0))
        {
            throw new ObstacleException(new NothingToScale(requested, baseKwh));
        }

        double scale = requested / share / baseKwh;
        context.Note(null, new LoadScaled(scale, share));
        return scale;
    }

    /// <summary>These come before the remarks on single vehicles, of which there may be thousands.</summary>
    private static void SayWhatIsAssumed(bool hasSolar, ImmutableArray<Vehicle> fleet, ImportContext context)
    {
        ImportRequest request = context.Request;
        (bool Applies, Remark Remark)[] assumptions =
        [
            (!hasSolar, new NoSolar()),
            (request.MaxChargeKw is null && fleet.Any(vehicle => vehicle.MaxChargeKw is null), new UsualChargers()),
            (request.MaxDischargeKw is null && fleet.Length > 0, new NoDischarge()),
        ];
        context.Findings.InsertRange(
            context.Findings.FindLastIndex(finding => finding is ColumnsUsed or SeriesUsed) + 1,
            assumptions.Where(entry => entry.Applies).Select(entry => entry.Remark));
    }
}
