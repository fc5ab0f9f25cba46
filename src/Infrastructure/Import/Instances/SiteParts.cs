using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>The parts of an import that describe the site's limits, its bill and its trips.</summary>
internal static class SiteParts
{
    /// <summary>From a bicycle to far beyond any lorry. A figure in Wh per km, or per 100 km, is mostly above it.</summary>
    private const double LeastKwhPerKm = 0.001, MostKwhPerKm = 10;

    /// <summary>An instance's own limit, checked here so that a fault names the part.</summary>
    private const double MostAmps = 1e6;

    public static GridConnection? SiteOf(ImportRequest request)
    {
        GridConnection site = new()
        {
            ImportLimitKw = request.SiteImportLimitKw,
            ExportLimitKw = request.SiteExportLimitKw,
            MaxAmps = request.SiteMaxAmps,
            CurtailsSolar = request.CurtailsSolar,
        };
        return site == new GridConnection() ? null : site;
    }

    public static void Check(ImportRequest request, ImportFiles files, Faults faults)
    {
        faults.Range("siteImportLimitKw", request.SiteImportLimitKw, 0, InstanceRules.MostLoadKw);
        faults.Range("siteExportLimitKw", request.SiteExportLimitKw, 0, InstanceRules.MostLoadKw);
        faults.Range("circuitImportLimitKw", request.CircuitImportLimitKw, 0, InstanceRules.MostLoadKw);
        faults.Range("circuitExportLimitKw", request.CircuitExportLimitKw, 0, InstanceRules.MostLoadKw);
        faults.Range("siteMaxAmps", request.SiteMaxAmps, 0, MostAmps);
        faults.Range("circuitMaxAmps", request.CircuitMaxAmps, 0, MostAmps);
        faults.Range("kwhPerKm", request.KwhPerKm, LeastKwhPerKm, MostKwhPerKm);
        TariffRules.Check(new Tariff { ImportPricePerKwh = [], BillingDays = request.BillingDays }, null, request.PeriodMinutes, faults);
        (SeriesParts prices, SeriesParts exports, SeriesParts carbon) =
            (SeriesParts.OfPrices(request), SeriesParts.OfExportPrices(request), SeriesParts.OfCarbon(request));
        foreach (SeriesParts series in new[] { prices, exports, carbon }.Where(series => series.Unit is not null))
        {
            faults.Require(
                series.Rate!.UnitOf(new Heading(series.Unit!)) is not null,
                series.UnitPart,
                $"{Faults.Show(series.Unit!)} is not allowed: it must be such as {series.Rate.Examples}.");
        }

        void Needs(Upload? file, string name, params (string Part, object? Value)[] parts)
        {
            foreach ((string part, _) in parts.Where(each => file is null && each.Value is not null))
            {
                faults.Add(part, $"This has no effect without a {name} file: send one, or leave this out.");
            }
        }

        Needs(files.Tariff, "tariff", ("billingDays", request.BillingDays), ("tariffWhere", request.TariffWhere));
        Needs(files.Tariff, "tariff", ("allCharges", request.AllCharges));
        Needs(files.Prices, "prices", prices.Given);
        Needs(files.ExportPrices ?? files.Prices, "prices or exportPrices", exports.Given);
        Needs(files.Prices ?? files.Tariff, "prices or tariff", ("exportPrices", files.ExportPrices));
        Needs(files.Carbon, "carbon", carbon.Given);
        Needs(
            files.Vehicles,
            "vehicles",
            [
                ("circuits", files.Circuits), ("circuitColumn", request.CircuitColumn), ("vehiclesWhere", request.VehiclesWhere),
                ("circuitImportLimitKw", request.CircuitImportLimitKw), ("circuitExportLimitKw", request.CircuitExportLimitKw),
                ("durationUnit", request.DurationUnit), ("socUnit", request.SocUnit), ("circuitMaxAmps", request.CircuitMaxAmps),
                ("priorityColumn", request.PriorityColumn), ("backupColumn", request.BackupColumn), ("readyColumn", request.ReadyColumn),
                ("readyByColumn", request.ReadyByColumn), ("targetColumn", request.TargetColumn), ("worthColumn", request.WorthColumn),
                ("linesColumn", request.LinesColumn), ("phasesColumn", request.PhasesColumn), ("countColumn", request.CountColumn),
            ]);
        Needs(
            files.Vehicles ?? files.Trips,
            "vehicles or trips",
            [
                ("readyShare", request.ReadyShare), ("departureShare", request.DepartureShare), ("worthPerKwh", request.WorthPerKwh),
                ("backup", request.Backup), ("phases", request.Phases),
            ]);
        Needs(
            files.Trips,
            "trips",
            [
                ("kwhPerKm", request.KwhPerKm), ("tripVehicleColumn", request.TripVehicleColumn), ("tripWhere", request.TripWhere),
                ("tripDepartureColumn", request.TripDepartureColumn), ("tripReturnColumn", request.TripReturnColumn),
                ("tripEnergyColumn", request.TripEnergyColumn), ("tripDistanceColumn", request.TripDistanceColumn),
                ("tripDistanceUnit", request.TripDistanceUnit),
            ]);
    }
}
