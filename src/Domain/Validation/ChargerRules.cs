namespace V2GService.Domain;

/// <summary>What makes powers, efficiencies and tapers valid, on the station, on a vehicle, and where the two meet.</summary>
internal static class ChargerRules
{
    private const double LeastEfficiency = 0.01;
    private const double LeastVolts = 10;
    private const double MostVolts = 1500;

    /// <summary>As OCPP 2 has it.</summary>
    private const int MostTransactionIdLength = 36;

    /// <summary>A taper that began any later would be a wall, and its row too steep to solve.</summary>
    private const double LatestTaperShare = 0.999;

    public static void CheckStation(Station station, Faults faults)
    {
        CheckPlug("maxChargeKw", station.MaxChargeKw, faults);
        CheckPlug("maxDischargeKw", station.MaxDischargeKw, faults);
        CheckPlug("minChargeKw", station.MinChargeKw, faults);
        CheckPlug("minDischargeKw", station.MinDischargeKw, faults);
        faults.Range("chargeEfficiency", station.ChargeEfficiency, LeastEfficiency, 1);
        faults.Range("dischargeEfficiency", station.DischargeEfficiency, LeastEfficiency, 1);
        CheckTaper(station.Taper, faults.Under("taper"));
        CheckOrder(new("minChargeKw", station.MinChargeKw, 0), new("maxChargeKw", null, station.MaxChargeKw), faults);
        CheckOrder(new("minDischargeKw", station.MinDischargeKw, 0), new("maxDischargeKw", null, station.MaxDischargeKw), faults);
        CheckOrder(new("minChargeKw", null, station.MinChargeKw), new("taper.fullKw", station.Taper?.FullKw, 0), faults, zeroIsOff: false);
    }

    public static void CheckVehicle(Vehicle vehicle, Faults faults)
    {
        CheckPlug("maxChargeKw", vehicle.MaxChargeKw, faults);
        CheckPlug("maxDischargeKw", vehicle.MaxDischargeKw, faults);
        CheckPlug("minChargeKw", vehicle.MinChargeKw, faults);
        CheckPlug("minDischargeKw", vehicle.MinDischargeKw, faults);
        faults.Range("chargeEfficiency", vehicle.ChargeEfficiency, LeastEfficiency, 1);
        faults.Range("dischargeEfficiency", vehicle.DischargeEfficiency, LeastEfficiency, 1);
        CheckTaper(vehicle.Taper, faults.Under("taper"));
    }

    public static void CheckOcpp(Vehicle vehicle, Faults faults)
    {
        faults.Range("evseId", vehicle.EvseId, 1, int.MaxValue);
        faults.Text("chargerId", vehicle.ChargerId ?? "-", 1, InstanceRules.MostNameLength);
        faults.Text("transactionId", vehicle.TransactionId ?? "-", 1, MostTransactionIdLength);
        const string OnePlug = "This names one vehicle's plug, so it is not allowed with a count above 1. List such vehicles one by one.";
        faults.Require(vehicle is not { Count: > 1, EvseId: not null }, "evseId", OnePlug);
        faults.Require(vehicle is not { Count: > 1, ChargerId: not null }, "chargerId", OnePlug);
        faults.Require(vehicle is not { Count: > 1, TransactionId: not null }, "transactionId", OnePlug);
        CheckSupply(vehicle.Volts, vehicle.Phases, faults);
        CheckLines(vehicle, faults);
    }

    public static void CheckSupply(double? volts, int? phases, Faults faults)
    {
        faults.Range("volts", volts, LeastVolts, MostVolts);
        faults.Range("phases", phases, 1, Supply.Lines);
    }

    /// <summary>A vehicle's own values against those that it takes from the station.</summary>
    public static void CheckTogether(Vehicle vehicle, Station station, Faults faults)
    {
        Power leastCharge = new("minChargeKw", vehicle.MinChargeKw, station.MinChargeKw);
        Power leastDischarge = new("minDischargeKw", vehicle.MinDischargeKw, station.MinDischargeKw);
        Power whenFull = new("taper.fullKw", vehicle.Taper?.FullKw, station.Taper?.FullKw ?? double.PositiveInfinity);
        CheckOrder(leastCharge, new("maxChargeKw", vehicle.MaxChargeKw, station.MaxChargeKw), faults);
        CheckOrder(leastDischarge, new("maxDischargeKw", vehicle.MaxDischargeKw, station.MaxDischargeKw), faults);
        CheckOrder(leastCharge, whenFull, faults, zeroIsOff: false);
    }

    /// <summary>The fault goes to a value that was given here. A most power of 0 turns that direction off, whatever its least.</summary>
    private static void CheckOrder(Power least, Power most, Faults faults, bool zeroIsOff = true)
    {
        if (least.Kw <= most.Kw || most.Kw < 0 || (zeroIsOff && most.Kw == 0))
        {
            return;
        }

        if (most.Given is not null)
        {
            faults.Add(most.Name, $"{Faults.Show(most.Kw)} is not allowed: it must be at least {least.Name}, {Faults.Show(least.Kw)}.");
        }
        else if (least.Given is not null)
        {
            faults.Add(least.Name, $"{Faults.Show(least.Kw)} is not allowed: it must be at most {most.Name}, {Faults.Show(most.Kw)}.");
        }
    }

    private static void CheckLines(Vehicle vehicle, Faults faults)
    {
        if (vehicle.Lines is not { } lines)
        {
            return;
        }

        bool areLines = !lines.IsEmpty && lines.All(line => line is >= 1 and <= Supply.Lines) && lines.Distinct().Count() == lines.Length;
        if (faults.Require(areLines, "lines", "This is not allowed: it must hold one or more of 1, 2 and 3, each once.")
            && vehicle.Phases is { } phases)
        {
            faults.Require(lines.Length == phases, "lines", $"{lines.Length} lines are not allowed with phases {phases}: they must agree.");
        }
    }

    private static void CheckTaper(Taper? taper, Faults faults)
    {
        faults.Range("fromShare", taper?.FromShare, 0, LatestTaperShare);
        faults.Range("fullKw", taper?.FullKw, 0, InstanceRules.MostPlugKw);
    }

    private static void CheckPlug(string name, double? kw, Faults faults)
    {
        if (kw != 0)
        {
            faults.Range(name, kw, InstanceRules.LeastKw, InstanceRules.MostPlugKw, "or 0");
        }
    }

    private readonly record struct Power(string Name, double? Given, double Otherwise)
    {
        public double Kw => Given ?? Otherwise;
    }
}
