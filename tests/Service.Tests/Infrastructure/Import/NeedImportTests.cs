using V2GService.Infrastructure.Import;
using static V2GService.Service.Tests.Files;

namespace V2GService.Service.Tests;

public class NeedImportTests
{
    private const string Log = "Start,End,Energy (kWh),Battery size (kWh)", Stay = "2019-04-17 06:00,2019-04-17 09:00,4,50";

    [Theory]
    [InlineData("Priority,Backup,Ready (kWh),Ready by,Target SoC (%),Worth (ct/kWh),Phase", "2,yes,20,07:30,80,25,L2")]
    [InlineData("priority,backup,readyKwh,readyBy,departureKwh,worthPerKwh,lines", "2,true,20,2019-04-17T05:30Z,40,0.25,2")]
    [InlineData("Prio,Notstrom,Bereit (%),Bereit um,Ziel (kWh),Worth,Außenleiter", "2.0,ja,40,17.04.2019 07:30,40,€0.25,l2")]
    [InlineData("Priority,Backup,Ready SoC,Ready at,Min SoC at departure,Worth (EUR/MWh),Line", "2,x,20 kWh,43572.3125,80%,250,L 2")]
    public void Columns_give_each_vehicle_its_needs(string headings, string cells)
    {
        Vehicle car = Assert.Single(Read(AnyLoad, $"{Log},{headings}\n{Stay},{cells}").Instance.Vehicles);

        Assert.Equal((2, true, 20, 40, 0.25), (car.Priority, car.Backup, car.ReadyKwh, car.DepartureKwh, car.WorthPerKwh));
        Assert.Equal((car.Arrival.AddMinutes(90), 2), (car.ReadyBy, Assert.Single(car.Lines!.Value)));
        Assert.Equal((4, 50, 15), (car.RequestedKwh, car.CapacityKwh, car.ArrivalKwh));
    }

    [Theory]
    [InlineData("count", 40)]
    [InlineData("Number of vehicles", 40)]
    [InlineData("Anzahl", 40)]
    [InlineData("Vehicle number", null)]
    [InlineData("Session count", null)]
    public void A_row_stands_for_several_vehicles_only_under_a_heading_that_says_no_more(string heading, int? count) =>
        Assert.Equal(count, Assert.Single(Read(AnyLoad, $"{Log},{heading}\n{Stay},40").Instance.Vehicles).Count);

    [Theory]
    [InlineData(',', "\"2,500\"", 2500)]
    [InlineData(',', "\"1,000\"", 1000)]
    [InlineData(';', "2.500", 2500)]
    [InlineData(',', "2 500", 2500)]
    [InlineData(',', "40.0", 40)]
    [InlineData(',', "2.500", null)]
    public void A_count_may_have_thousands_marks(char separator, string cell, int? count)
    {
        string power = separator == ';' ? "7,4" : "7.4";
        string log = $"{Log},Max power (kW),Count\n{Stay},".Replace(',', separator) + power + separator + cell;

        Assert.Equal(count, Assert.Single(Read(AnyLoad, log).Instance.Vehicles).Count);
    }

    [Theory]
    [InlineData("Phases", "1", 1, null)]
    [InlineData("Phase", "single phase", 1, null)]
    [InlineData("Phases", "L1+L3", null, "13")]
    [InlineData("Phase", "3", null, null)]
    [InlineData("Line", "2", null, null)]
    public void A_bare_number_is_a_line_or_a_count_only_if_its_heading_says_so(string heading, string cell, int? phases, string? lines)
    {
        Vehicle car = Read(AnyLoad, $"{Log},{heading}\n{Stay},{cell}").Instance.Vehicles[0];

        Assert.Equal((phases, lines), (car.Phases, car.Lines is { } own ? string.Concat(own) : null));
    }

    [Fact]
    public void A_logged_charge_on_departure_is_no_need_and_a_target_stands_for_an_energy()
    {
        Vehicle logged = Read(AnyLoad, $"{Log},Departure SoC (%)\n{Stay},80").Instance.Vehicles[0];
        Vehicle asking = Read(AnyLoad, "Start,End,SoC (%),Target SoC (%)\n06:00,09:00,50,80").Instance.Vehicles[0];

        Assert.Null(logged.DepartureKwh);
        Assert.Equal((30, 48, 18), (asking.ArrivalKwh, asking.DepartureKwh, asking.RequestedKwh));
    }

    [Fact]
    public void A_need_that_cannot_be_read_or_met_is_named()
    {
        string log = $"{Log},Priority,Ready (kWh),Ready by,Lines,Phases\n{Stay},high,70,,2,3\n{Stay},soon,,07:00,L4,1";

        (Instance instance, var warnings) = Read(AnyLoad, log);

        Assert.Equal([(1, 50, null), (null, null, 1)], instance.Vehicles.Select(car => (car.Priority, car.ReadyKwh, car.Phases)));
        Assert.All(
            ["row 3, \"soon\"", "row 3, \"L4\"", "row 2, \"3\"", "stay-1 needs 70 kWh", "stay-2 has a time to be ready by"],
            words => Assert.Contains(warnings, warning => warning.Message.Contains(words)));
    }

    [Fact]
    public void Parts_hold_where_the_files_say_nothing()
    {
        ImportRequest request = Morning with
        {
            ReadyShare = 0.2,
            DepartureShare = 0.9,
            WorthPerKwh = 0.1,
            Backup = true,
            BackupColumn = "V2H",
            Phases = 1,
            ChargeEarly = true,
            CurtailsSolar = true,
            Volts = 240,
            MaxAmps = 63,
            SiteMaxAmps = 100,
            CircuitMaxAmps = 16,
        };
        string log = $"{Log},V2H,Circuit\n{Stay},no,A\n{Stay},,B";

        Instance lot = With(request, ("vehicles", log), ("circuits", "Circuit,Fuse (A)\nA,3x25 A\nB,")).Instance;

        Assert.Equal([false, true], lot.Vehicles.Select(car => car.Backup));
        Assert.All(lot.Vehicles, car => Assert.Equal((10, 45, 0.1, 1), (car.ReadyKwh, car.DepartureKwh, car.WorthPerKwh, car.Phases)));
        Assert.Equal((true, true), (lot.Policy.ChargeEarly, lot.Site!.CurtailsSolar));
        Assert.Equal((240, 63, 100), (lot.Station.Volts, lot.Station.MaxAmps, lot.Site.MaxAmps));
        Assert.Equal([25, 16], lot.Circuits!.Value.Select(circuit => circuit.MaxAmps));
    }

    [Fact]
    public void A_wrong_or_idle_part_is_refused_by_its_name()
    {
        ImportRequest wrong = Morning with { ReadyShare = 20, Phases = 4, SiteMaxAmps = -1, Volts = 0 };

        Assert.Equal(["phases", "readyShare", "siteMaxAmps", "volts"], OpenParts(wrong, ("vehicles", $"{Log}\n{Stay}")));
        Assert.Equal(["backup", "priorityColumn"], OpenParts(Morning with { Backup = true, PriorityColumn = "Rank" }));
        Assert.Equal("linesColumn", RefusalWith(Morning with { LinesColumn = "Wire" }, ("vehicles", $"{Log}\n{Stay}")).Path);
    }
}
