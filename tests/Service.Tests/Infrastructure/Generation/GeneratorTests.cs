using System.Security.Cryptography;
using System.Text;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Generation;

namespace V2GService.Service.Tests;

public class GeneratorTests
{
    [Fact]
    public void One_seed_gives_one_instance_on_every_machine()
    {
        static string Digest(long seed)
        {
            Instance lot = LotGenerator.Draw(new GeneratorRequest { Seed = seed });
            var fleet = lot.Vehicles.Select(v => new { v.Arrival, v.Departure, v.CapacityKwh, v.ArrivalKwh, v.RequestedKwh });
            string json = Json.Write(new { lot.BaseLoadKw, lot.SolarKw, fleet });
            return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(json)))[..16];
        }

        Assert.Equal("D74EA653AA3B5408", Digest(1));
        Assert.NotEqual(Digest(1), Digest(2));
    }

    [Theory]
    [InlineData("Spring", 15, "2019-04-17T06:00:00-07:00")]
    [InlineData("Summer", 5, "2018-08-06T06:00:00-07:00")]
    [InlineData("Winter", 60, "2019-01-03T06:00:00-08:00")]
    public void A_lot_has_the_shares_and_the_fleet_asked_for(string day, int minutes, string start)
    {
        Instance lot = LotGenerator.Draw(
            new GeneratorRequest
            {
                Vehicles = 10_000,
                SolarShare = 0.15,
                EvShare = 0.025,
                Day = Enum.Parse<Season>(day),
                PeriodMinutes = minutes,
                ExpectedSeed = 9,
            });

        Assert.Empty(Lot.From(lot).Warnings);
        Assert.Equal((start, 14 * 60 / minutes), (Faults.Show(lot.Start), lot.BaseLoadKw.Length));
        Assert.Equal(0.15, lot.SolarKw!.Value.Max() / lot.BaseLoadKw.Max(), 1e-6);
        Assert.Equal(0.025, lot.Vehicles.Sum(vehicle => vehicle.RequestedKwh) / (lot.BaseLoadKw.Sum() * minutes / 60), 1e-6);

        // The Model 3 was 52% of sales, and 32 of the 93 points of rise in occupancy come between 06:00 and 07:00.
        Assert.Equal(0.517, lot.Vehicles.Count(vehicle => vehicle.CapacityKwh == 74) / 1e4, 0.02);
        Assert.Equal(32 / 93.0, lot.Vehicles.Count(vehicle => vehicle.Arrival.Hour == 6) / 1e4, 0.02);
        Assert.All(lot.Vehicles, vehicle =>
        {
            double hours = (vehicle.Departure - vehicle.Arrival).TotalHours;
            Assert.InRange(hours, 4, 14);
            Assert.InRange(vehicle.ArrivalKwh / vehicle.CapacityKwh, 0.149, 0.801);
            Assert.InRange(vehicle.RequestedKwh / Math.Min(4 * hours, vehicle.CapacityKwh - vehicle.ArrivalKwh), 0.49, 1);
        });
        Assert.Equal(
            LotGenerator.Draw(new GeneratorRequest { Vehicles = 5, Seed = 9, Day = Enum.Parse<Season>(day) }).Vehicles,
            lot.ExpectedVehicles!.Value.Take(5));
    }
}
