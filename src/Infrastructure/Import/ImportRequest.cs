namespace V2GService.Infrastructure.Import;

/// <summary>How to read a date such as 03/04/2019. yearFirst is for years of two digits, as in 19/04/03.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>How to read a number such as 1,234: with a decimal point it is over a thousand.</summary>
internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Which end of its interval a time in a series stands for.</summary>
internal enum Stamps
{
    Start,
    End,
}

/// <summary>What a value of load or solar is: an interval's mean power, its energy, or a meter's reading that counts up.</summary>
internal enum ValueKind
{
    Power,
    Energy,
    Reading,
}

/// <summary>What a stay's length is counted in.</summary>
internal enum DurationUnit
{
    Seconds,
    Minutes,
    Hours,
}

/// <summary>What a trip's distance is counted in.</summary>
internal enum DistanceUnit
{
    Km,
    Miles,
    Metres,
}

/// <summary>What a state of charge is counted in: 80 per cent, or a share of 0.8.</summary>
internal enum SocUnit
{
    Percent,
    Share,
}

/// <summary>The parts of an import other than its files.</summary>
internal sealed record ImportRequest
{
    /// <summary>The IANA name of the clock for times that carry no offset, such as Europe/Berlin.</summary>
    public required string TimeZone { get; init; }

    /// <summary>The local start, such as 2019-04-17T06:00. Unset: a day before end, or the first covered day's quietest hour.</summary>
    public string? Start { get; init; }

    /// <summary>The local time at which it ends, such as 2019-04-17T20:00. Unset: a day after start.</summary>
    public string? End { get; init; }

    /// <summary>The length of a period, in minutes.</summary>
    public int PeriodMinutes { get; init; } = 15;

    /// <summary>Scales load and solar alike, so that the requested energy is this share of the base energy. Unset: no scaling.</summary>
    public double? EvShare { get; init; }

    /// <summary>A label for the instance. Unset: the start.</summary>
    public string? Name { get; init; }

    /// <summary>The charging power in kW, where the file has none. Unset: 7.4, or more where a stay's delivery needed it.</summary>
    public double? MaxChargeKw { get; init; }

    /// <summary>The discharging power of each plug, in kW. Unset: 0, which rules out vehicle-to-grid.</summary>
    public double? MaxDischargeKw { get; init; }

    /// <summary>The least power at which a plug charges at all, in kW, such as 1.38 for 6 A on one phase.</summary>
    public double MinChargeKw { get; init; }

    /// <summary>The least power at which a plug discharges at all, in kW.</summary>
    public double MinDischargeKw { get; init; }

    /// <summary>The share of the energy at the plug that reaches the battery.</summary>
    public double ChargeEfficiency { get; init; } = 1;

    /// <summary>The share of the energy leaving the battery that reaches the plug.</summary>
    public double DischargeEfficiency { get; init; } = 1;

    /// <summary>The most that all vehicles together may draw, in kW.</summary>
    public double? ImportLimitKw { get; init; }

    /// <summary>The most that all vehicles together may feed back, in kW.</summary>
    public double? ExportLimitKw { get; init; }

    /// <summary>The most that the grid connection may draw, with the base load and solar, in kW.</summary>
    public double? SiteImportLimitKw { get; init; }

    /// <summary>The most that the grid connection may feed back, in kW.</summary>
    public double? SiteExportLimitKw { get; init; }

    /// <summary>The most current on each line of all vehicles together, in amperes.</summary>
    public double? MaxAmps { get; init; }

    /// <summary>The most current on each line of the grid connection, with the base load and solar, in amperes.</summary>
    public double? SiteMaxAmps { get; init; }

    /// <summary>The most current on each line of each circuit that the circuits file gives none, in amperes.</summary>
    public double? CircuitMaxAmps { get; init; }

    /// <summary>The supply's voltage between a line and neutral. Unset: 230.</summary>
    public double? Volts { get; init; }

    /// <summary>The number of phases that a vehicle charges on, 1 to 3, where the file has neither phases nor lines. Unset: 3.</summary>
    public int? Phases { get; init; }

    /// <summary>Whether the inverter can be turned down, to keep the export limit or to lower the bill. Unset: false.</summary>
    public bool? CurtailsSolar { get; init; }

    /// <summary>The import limit of each circuit that the circuits file gives none, in kW.</summary>
    public double? CircuitImportLimitKw { get; init; }

    /// <summary>The export limit of each circuit that the circuits file gives none, in kW.</summary>
    public double? CircuitExportLimitKw { get; init; }

    /// <summary>With a tariff: the days that one bill covers, such as 30. A shorter horizon bears its share of demand charges.</summary>
    public double? BillingDays { get; init; }

    /// <summary>With a tariff: true also keeps the demand charges that hold only outside the horizon, as a live site needs.</summary>
    public bool? AllCharges { get; init; }

    /// <summary>With trips: what a km takes from the battery, in kWh, for trips that have a distance and no energy.</summary>
    public double? KwhPerKm { get; init; }

    /// <summary>
    /// The battery size in kWh, where the file has none. Unset: from the states of charge, else 60 or what the energy needs.
    /// </summary>
    public double? CapacityKwh { get; init; }

    /// <summary>
    /// The charge on arrival as a share of the battery, where the file has none. Unset: 0.3, or less where the energy needs the room.
    /// </summary>
    public double? ArrivalShare { get; init; }

    /// <summary>Each vehicle's minKwh, as a share of its battery.</summary>
    public double ReserveShare { get; init; }

    /// <summary>Each vehicle's readyKwh, as a share of its battery, where the file has none.</summary>
    public double? ReadyShare { get; init; }

    /// <summary>Each vehicle's departureKwh, as a share of its battery, where the file has none. It replaces the promise.</summary>
    public double? DepartureShare { get; init; }

    /// <summary>What each kWh in a battery at the end is worth, in your currency, where the file has no worth.</summary>
    public double? WorthPerKwh { get; init; }

    /// <summary>Whether vehicles discharge to hold a limit and to serve others, where the file does not say. Unset: false.</summary>
    public bool? Backup { get; init; }

    /// <summary>Whether, of equally good schedules, the earliest is taken and not the smoothest. Unset: false.</summary>
    public bool? ChargeEarly { get; init; }

    /// <summary>The share of its request that every vehicle is promised.</summary>
    public double MinDeliveredFraction { get; init; } = new Policy().MinDeliveredFraction;

    /// <summary>risingEdge only: the least depth of a discharge window, in kWh.</summary>
    public double MinDischargeWindowKwh { get; init; } = new Policy().MinDischargeWindowKwh;

    /// <summary>The cost of replacing a battery, in your currency per kWh of capacity.</summary>
    public double? BatteryCostPerKwh { get; init; }

    /// <summary>The heading of the load's column, or several joined by + to add them up.</summary>
    public string? LoadColumn { get; init; }

    /// <summary>The heading of the solar column.</summary>
    public string? SolarColumn { get; init; }

    /// <summary>The heading of the time column in the load file, and in a solar file that has it too.</summary>
    public string? TimeColumn { get; init; }

    /// <summary>The heading of solar's time column.</summary>
    public string? SolarTimeColumn { get; init; }

    /// <summary>Whether each time in the load file is the start or the end of its interval. Unset: detected.</summary>
    public Stamps? Stamps { get; init; }

    /// <summary>As stamps, for solar.</summary>
    public Stamps? SolarStamps { get; init; }

    /// <summary>As stamps, for the prices file.</summary>
    public Stamps? PriceStamps { get; init; }

    /// <summary>Whether the load's values are powers, energies, or readings that count up. Unset: detected.</summary>
    public ValueKind? LoadKind { get; init; }

    /// <summary>As loadKind, for solar.</summary>
    public ValueKind? SolarKind { get; init; }

    /// <summary>The load file's rows, as in Name=North. Name=A|B adds up two, Name=* all; a semicolon joins conditions.</summary>
    public string? Where { get; init; }

    /// <summary>As where, for solar.</summary>
    public string? SolarWhere { get; init; }

    /// <summary>As where, for the prices file. It must choose one series.</summary>
    public string? PriceWhere { get; init; }

    /// <summary>As where, for the vehicles file.</summary>
    public string? VehiclesWhere { get; init; }

    /// <summary>As where, for the trips file.</summary>
    public string? TripWhere { get; init; }

    /// <summary>The heading of the column that names each stay.</summary>
    public string? IdColumn { get; init; }

    /// <summary>The heading of the plug-in time.</summary>
    public string? ArrivalColumn { get; init; }

    /// <summary>The heading of the plug-out time, or of the stay's length.</summary>
    public string? DepartureColumn { get; init; }

    /// <summary>The heading of the energy delivered.</summary>
    public string? EnergyColumn { get; init; }

    /// <summary>The heading of the energy asked for.</summary>
    public string? RequestedColumn { get; init; }

    /// <summary>The heading of the battery size.</summary>
    public string? CapacityColumn { get; init; }

    /// <summary>The heading of the state of charge on arrival.</summary>
    public string? SocColumn { get; init; }

    /// <summary>The heading of the state of charge on departure.</summary>
    public string? EndSocColumn { get; init; }

    /// <summary>The heading of the charging power.</summary>
    public string? PowerColumn { get; init; }

    /// <summary>The heading of the column that names each stay's circuit.</summary>
    public string? CircuitColumn { get; init; }

    /// <summary>The heading of each vehicle's priority: a whole number, or high, normal or low. Higher ones are served first.</summary>
    public string? PriorityColumn { get; init; }

    /// <summary>The heading of the number of identical vehicles that each row stands for.</summary>
    public string? CountColumn { get; init; }

    /// <summary>The heading of the column that says, with yes or no, whether a vehicle is backup.</summary>
    public string? BackupColumn { get; init; }

    /// <summary>The heading of the ready charge, in kWh or as a state of charge.</summary>
    public string? ReadyColumn { get; init; }

    /// <summary>The heading of the time at which the ready charge is due.</summary>
    public string? ReadyByColumn { get; init; }

    /// <summary>The heading of the least charge on departure, in kWh or as a state of charge. It gives departureKwh.</summary>
    public string? TargetColumn { get; init; }

    /// <summary>The heading of what each kWh in the battery at the end is worth.</summary>
    public string? WorthColumn { get; init; }

    /// <summary>The heading of the lines that a vehicle draws on, such as 2 or L1+L3.</summary>
    public string? LinesColumn { get; init; }

    /// <summary>The heading of the number of phases that a vehicle charges on.</summary>
    public string? PhasesColumn { get; init; }

    /// <summary>The heading of the price in the prices file.</summary>
    public string? PriceColumn { get; init; }

    /// <summary>The heading of the time column in the prices file.</summary>
    public string? PriceTimeColumn { get; init; }

    /// <summary>The heading of the vehicle in the trips file.</summary>
    public string? TripVehicleColumn { get; init; }

    /// <summary>The heading of the departure in the trips file.</summary>
    public string? TripDepartureColumn { get; init; }

    /// <summary>The heading of the return in the trips file.</summary>
    public string? TripReturnColumn { get; init; }

    /// <summary>The heading of the energy used in the trips file.</summary>
    public string? TripEnergyColumn { get; init; }

    /// <summary>The heading of the distance in the trips file.</summary>
    public string? TripDistanceColumn { get; init; }

    /// <summary>What the prices are for: kWh or MWh, with a currency or cents if you like, as in EUR/MWh or ct/kWh.</summary>
    public string? PriceUnit { get; init; }

    /// <summary>The heading of the export price, in the exportPrices file or else in the prices file.</summary>
    public string? ExportPriceColumn { get; init; }

    /// <summary>The heading of the export price's time column.</summary>
    public string? ExportPriceTimeColumn { get; init; }

    /// <summary>As priceUnit, for the export price.</summary>
    public string? ExportPriceUnit { get; init; }

    /// <summary>As stamps, for the export price.</summary>
    public Stamps? ExportPriceStamps { get; init; }

    /// <summary>As priceWhere, for the export price.</summary>
    public string? ExportPriceWhere { get; init; }

    /// <summary>The heading of the intensity in the carbon file.</summary>
    public string? CarbonColumn { get; init; }

    /// <summary>The heading of the time column in the carbon file.</summary>
    public string? CarbonTimeColumn { get; init; }

    /// <summary>What the carbon intensity is in: g, kg, t or lb, per kWh or MWh, as in g/kWh.</summary>
    public string? CarbonUnit { get; init; }

    /// <summary>As stamps, for the carbon file.</summary>
    public Stamps? CarbonStamps { get; init; }

    /// <summary>As priceWhere, for the carbon file.</summary>
    public string? CarbonWhere { get; init; }

    /// <summary>Which of several tariffs, by its number or its fields, as in number=2 or name=E-19*;sector=Commercial.</summary>
    public string? TariffWhere { get; init; }

    /// <summary>The load's unit: W, kW, MW or GW; or Wh to GWh for the energy of each interval.</summary>
    public string? LoadUnit { get; init; }

    /// <summary>The solar unit, as for loadUnit.</summary>
    public string? SolarUnit { get; init; }

    /// <summary>The unit of the energies in the vehicles file: Wh, kWh or MWh.</summary>
    public string? EnergyUnit { get; init; }

    /// <summary>The unit of the power in the vehicles file: W, kW or MW.</summary>
    public string? PowerUnit { get; init; }

    /// <summary>The unit of a stay's length, where the vehicles file has bare numbers and no departure.</summary>
    public DurationUnit? DurationUnit { get; init; }

    /// <summary>The unit of the states of charge in the vehicles file.</summary>
    public SocUnit? SocUnit { get; init; }

    /// <summary>The unit of the distances in the trips file.</summary>
    public DistanceUnit? TripDistanceUnit { get; init; }

    /// <summary>For files whose dates could be read either way.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>For files whose numbers could be read either way.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The separator of text files: one character, or the word tab.</summary>
    public string? Separator { get; init; }

    /// <summary>The code page of files that are not Unicode, such as windows-1250. Unset: an East Asian one, or windows-1252.</summary>
    public string? Encoding { get; init; }

    /// <summary>Where several would do: a workbook's sheet, or the path of a JSON or XML list. | joins those of several files.</summary>
    public string? Sheet { get; init; }
}
