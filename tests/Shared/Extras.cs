using static V2GService.Testing.Lots;

namespace V2GService.Testing;

/// <summary>Adds drivers' needs and the grid side to a random site.</summary>
internal sealed class Extras(int seed)
{
    private readonly Random _random = new(seed ^ 0x4eed);

    /// <summary>Charges at the end, what stored energy is worth, priorities and early charging.</summary>
    public Instance WithWishes(Instance lot) => lot with
    {
        Policy = lot.Policy with { ChargeEarly = Sometimes() },
        Vehicles = [.. lot.Vehicles.Select(vehicle => vehicle with
        {
            DepartureKwh = Sometimes() ? Between(0, (vehicle.MaxKwh ?? vehicle.CapacityKwh) - 0.01) : null,
            WorthPerKwh = Sometimes() ? Between(0, 0.4) : null,
            Priority = Sometimes() ? _random.Next(-1, 3) : null,
        })],
    };

    public Instance WithReadyCharges(Instance lot) => lot with
    {
        Vehicles = [.. lot.Vehicles.Select(vehicle => Sometimes() ? vehicle : vehicle with
        {
            ReadyKwh = Math.Clamp(vehicle.ArrivalKwh + Between(-8, 15), 0, vehicle.MaxKwh ?? vehicle.CapacityKwh),
            ReadyBy = Sometimes() ? Start.AddHours(Between(0, lot.BaseLoadKw.Length)) : null,
        })],
    };

    /// <summary>Lines, curtailment and export prices above import prices.</summary>
    public Instance WithGridSide(Instance lot)
    {
        double? Amps() => Sometimes() ? Between(6, (12 * lot.Vehicles.Length) + 6) : null;

        Tariff tariff = lot.Tariff!;
        bool curtails = _random.Next(2) == 0, sellsDear = _random.Next(2) == 0;
        return lot with
        {
            SolarKw = curtails ? [.. lot.BaseLoadKw.Select(load => Sometimes() ? 0 : load + Between(0, 12))] : lot.SolarKw,
            Station = lot.Station with { MaxAmps = Amps(), Volts = Sometimes() ? 240 : null },
            Site = (lot.Site ?? new GridConnection { ExportLimitKw = Sometimes() ? null : _random.Next(6) }) with
            {
                CurtailsSolar = curtails,
                MaxAmps = 2 * Amps(),
            },
            Circuits = lot.Circuits is { } circuits ? [.. circuits.Select(circuit => circuit with { MaxAmps = Amps() })] : null,
            Tariff = tariff with { ExportPricePerKwh = [.. tariff.ExportPricePerKwh!.Value.Select(price => sellsDear ? 0.2 : price)] },
            Vehicles = [.. lot.Vehicles.Select(vehicle => _random.Next(4) switch
            {
                0 => vehicle with { Lines = [_random.Next(1, 4)] },
                1 => vehicle with { Phases = _random.Next(1, 3), Volts = Sometimes() ? 220 : null },
                _ => vehicle,
            })],
        };
    }

    /// <summary>A tight connection, and vehicles that may discharge to make up for it.</summary>
    public Instance WithBackup(Instance lot) => lot with
    {
        Site = (lot.Site ?? new GridConnection()) with { ImportLimitKw = Between(0.6, 1.1) * lot.BaseLoadKw.Max() },
        Vehicles = [.. lot.Vehicles.Select(vehicle => vehicle with { Backup = vehicle.Id == "battery" || Sometimes() })],
    };

    private bool Sometimes() => _random.Next(3) == 0;

    private double Between(double least, double most) => Math.Round(least + ((most - least) * _random.NextDouble()), 2);
}
