namespace V2GService.Infrastructure.Import;

/// <summary>An uploaded file, with the name of the part that held it.</summary>
internal sealed record Upload(string Part, string FileName, byte[] Content)
{
    public ObstacleException Refuse(Obstacle obstacle) => new(obstacle with { File = this });

    public override string ToString() => $"The {Part} file {Faults.Show(FileName)}";
}

/// <summary>The files of an import.</summary>
internal sealed record ImportFiles(
    Upload? Load, Upload? Solar, Upload? Vehicles, Upload? Trips, Upload? Circuits, Upload? Tariff, Upload? Prices, Upload? ExportPrices,
    Upload? Carbon)
{
    public IEnumerable<Upload> All =>
        new[] { Load, Solar, Vehicles, Trips, Circuits, Tariff, Prices, ExportPrices, Carbon }.OfType<Upload>();

    public static ImportFiles Of(Func<string, Upload?> part) => new(
        part("load"), part("solar"), part("vehicles"), part("trips"), part("circuits"), part("tariff"), part("prices"),
        part("exportPrices"), part("carbon"));
}
