using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class LimitImportTests
{
    private const string Log = "Plug in,Plug out,Energy (kWh),Power (kW),Feeder,Zone\n06:00,08:00,5,11,A,x\n07:00,09:00,1,1,B,y";
    private const string List = "Circuit;Parent;Import limit (kW);Export limit (kW)\nMain;;30,5;\nA;Main;11;0\nB;Main;;4";

    [Fact]
    public void Least_powers_and_the_sites_limits_are_parts()
    {
        ImportRequest request = Morning with { MinChargeKw = 1.38, MinDischargeKw = 2, SiteImportLimitKw = 50, SiteExportLimitKw = 0 };

        Instance instance = With(request, ("vehicles", Log)).Instance;

        Assert.Equal((1.38, 2), (instance.Station.MinChargeKw, instance.Station.MinDischargeKw));
        Assert.Equal(new GridConnection { ImportLimitKw = 50, ExportLimitKw = 0 }, instance.Site);
        Assert.Equal([(null, "A"), (1, "B")], instance.Vehicles.Select(vehicle => (vehicle.MinChargeKw, vehicle.CircuitId)));
        Assert.Equal("siteImportLimitKw", RefusalWith(Morning with { SiteImportLimitKw = -1 }).Path);
    }

    [Fact]
    public void A_list_gives_circuits_their_parents_and_limits_and_a_part_fills_the_rest() => Assert.Equal(
        [("Main", null, 30.5, null), ("A", "Main", 11, 0), ("B", "Main", 22, 4)],
        With(Morning with { CircuitImportLimitKw = 22 }, ("vehicles", Log), ("circuits", List)).Instance.Circuits!.Value
            .Select(circuit => (circuit.Id, circuit.ParentId, circuit.ImportLimitKw, circuit.ExportLimitKw)));

    [Fact]
    public void A_sum_is_no_circuit_and_a_missing_limit_is_a_warning()
    {
        (Instance instance, var warnings) = With(Morning, ("vehicles", Log), ("circuits", List + "\nTotal;;41,5;4"));

        Assert.Equal(3, instance.Circuits!.Value.Length);
        Assert.Contains(warnings, warning => warning.Message.Contains("no import limit, such as \"B\""));
    }

    [Fact]
    public void The_circuit_column_can_be_named() => Assert.Equal(
        [new Circuit { Id = "x", ExportLimitKw = 3 }, new Circuit { Id = "y", ExportLimitKw = 3 }],
        With(Morning with { CircuitColumn = "zone", CircuitExportLimitKw = 3 }, ("vehicles", Log)).Instance.Circuits!.Value.ToArray());

    [Fact]
    public void A_limit_that_would_be_lost_is_refused()
    {
        Assert.Contains("\"B\"", RefusalWith(Morning, ("vehicles", Log), ("circuits", List.Replace("B;", "C;"))).Message);
        Assert.Contains("row 3", RefusalWith(Morning, ("vehicles", Log), ("circuits", List.Replace("11", "16 A"))).Message);
        Assert.Equal("circuitColumn", RefusalWith(Morning, ("vehicles", Log.Replace("Feeder", "Row")), ("circuits", List)).Path);
    }

    [Fact]
    public void A_column_that_cannot_be_circuits_stops_only_an_import_that_asks_for_them()
    {
        string log = Log.Replace(",A,", ",site,");

        (Instance instance, var warnings) = With(Morning, ("vehicles", log));

        Assert.Null(instance.Circuits);
        Assert.Contains(warnings, warning => warning is { Code: "valueIgnored", Path: "circuitColumn" });
        Assert.Equal("circuits[0].id", RefusalWith(Morning with { CircuitImportLimitKw = 5 }, ("vehicles", log)).Path);
    }
}
