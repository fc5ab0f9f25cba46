using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>The parts of an import that describe the site's limits, its bill and its trips.</summary>
internal static class SiteParts
{
    /// <summary>From a bicycle to far beyond any lorry. A figure in Wh per km, or per 100 km, is mostly above it.</summary>
    private const double LeastKwhPerKm = 0.001, MostKwhPerKm = 10;

    public static GridConnection? SiteOf(ImportRequest request) => (request.SiteImportLimitKw ?? request.SiteExportLimitKw) is null
        ? null
        : new GridConnection { ImportLimitKw = request.SiteImportLimitKw, ExportLimitKw = request.SiteExportLimitKw };

    public static void Check(ImportRequest request, ImportFiles files, Faults faults)
    {
        faults.Range("siteImportLimitKw", request.SiteImportLimitKw, 0, InstanceRules.MostLoadKw);
        faults.Range("siteExportLimitKw", request.SiteExportLimitKw, 0, InstanceRules.MostLoadKw);
        faults.Range("circuitImportLimitKw", request.CircuitImportLimitKw, 0, InstanceRules.MostLoadKw);
        faults.Range("circuitExportLimitKw", request.CircuitExportLimitKw, 0, InstanceRules.MostLoadKw);
        faults.Range("kwhPerKm", request.KwhPerKm, LeastKwhPerKm, MostKwhPerKm);
        TariffRules.Check(new Tariff { ImportPricePerKwh = [], BillingDays = request.BillingDays }, null, request.PeriodMinutes, faults);
        faults.Require(
            request.PriceUnit is null || PriceUnit.Of(new Heading(request.PriceUnit)) is not null,
            "priceUnit",
            $"{Faults.Show(request.PriceUnit ?? "")} is not allowed: it must be kWh, MWh, or such as EUR/MWh or ct/kWh.");

        void Needs(Upload? file, string name, params (string Part, object? Value)[] parts)
        {
            foreach ((string part, _) in parts.Where(each => file is null && each.Value is not null))
            {
                faults.Add(part, $"This has no effect without a {name} file: send one, or leave this out.");
            }
        }

        Needs(files.Tariff, "tariff", ("billingDays", request.BillingDays));
        Needs(
            files.Prices,
            "prices",
            [
                ("priceColumn", request.PriceColumn), ("priceTimeColumn", request.PriceTimeColumn), ("priceUnit", request.PriceUnit),
                ("priceStamps", request.PriceStamps), ("priceWhere", request.PriceWhere),
            ]);
        Needs(
            files.Vehicles,
            "vehicles",
            [
                ("circuits", files.Circuits), ("circuitColumn", request.CircuitColumn), ("vehiclesWhere", request.VehiclesWhere),
                ("circuitImportLimitKw", request.CircuitImportLimitKw), ("circuitExportLimitKw", request.CircuitExportLimitKw),
            ]);
        Needs(
            files.Trips,
            "trips",
            [
                ("kwhPerKm", request.KwhPerKm), ("tripVehicleColumn", request.TripVehicleColumn), ("tripWhere", request.TripWhere),
                ("tripDepartureColumn", request.TripDepartureColumn), ("tripReturnColumn", request.TripReturnColumn),
                ("tripEnergyColumn", request.TripEnergyColumn), ("tripDistanceColumn", request.TripDistanceColumn),
            ]);
    }
}
