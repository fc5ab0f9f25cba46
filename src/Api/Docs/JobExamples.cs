using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using V2GService.Api.Jobs;
using V2GService.Infrastructure;

namespace V2GService.Api.Docs;

/// <summary>One job for each objective: the example lot, with the made-up data that the objective needs.</summary>
internal static class JobExamples
{
    private const double DayPrice = 0.12, EveningPrice = 0.34, ExportPrice = 0.05, PricePerKw = 15, BatteryCostPerKwh = 150;
    private const int EveningHour = 16, BillingDays = 30;

    /// <summary>The grid is taken to be the cleaner, the more of the load solar covers.</summary>
    private const double GramsWithoutSolar = 420;

    public static Dictionary<string, IOpenApiExample> All() => Enum.GetValues<Objective>().ToDictionary(each => Json.Name(each), Of);

    private static IOpenApiExample Of(Objective objective)
    {
        JsonNode job = JsonNode.Parse(ExampleJob.Bytes)!;
        Instance lot = job["instance"].Deserialize<Instance>(Json.Options)!;
        double[] netKw = [.. lot.BaseLoadKw.Zip(lot.SolarKw!.Value, (load, solar) => load - solar)];
        (string summary, object? data) = objective switch
        {
            Objective.Cost => ("the least bill, under time-of-use prices and a demand charge", Bill(lot)),
            Objective.Peak => ("the lowest peak, with vehicles that stay through it", StayingToTheEnd(job, lot)),
            Objective.Emissions => (
                "the least CO2",
                new { Co2GramsPerKwh = netKw.Zip(lot.BaseLoadKw, (net, load) => Math.Round(GramsWithoutSolar * net / load)) }),
            Objective.Tracking => ("the net load nearest a target", new { TargetKw = netKw.Select(_ => Math.Round(netKw.Average())) }),
            _ => ("the flattest net load, as in the paper", (object?)null),
        };
        if (objective != Objective.Ramp)
        {
            job["options"]!["objective"] = Json.Name(objective);
            job["options"]!["degradationModel"] = Json.Name(DegradationModel.Rainflow);
        }

        foreach ((string field, JsonNode? value) in JsonSerializer.SerializeToNode(data, Json.Options)?.AsObject() ?? [])
        {
            job["instance"]![field] = value!.DeepClone();
        }

        return new OpenApiExample { Summary = $"{Json.Name(objective)}: {summary}", Value = job };
    }

    private static object StayingToTheEnd(JsonNode job, Instance lot)
    {
        JsonArray vehicles = job["instance"]!["vehicles"]!.AsArray();
        vehicles.ToList().ForEach(vehicle => vehicle!["departure"] = lot.Start.AddMinutes(lot.BaseLoadKw.Length * lot.PeriodMinutes));
        return new { vehicles };
    }

    private static object Bill(Instance lot) => new
    {
        BatteryCostPerKwh,
        Tariff = new
        {
            Currency = "USD",
            BillingDays,
            DemandCharges = new[] { new { PricePerKw } },
            ImportPricePerKwh = lot.BaseLoadKw.Select(
                (_, t) => lot.Start.AddMinutes(t * lot.PeriodMinutes).Hour < EveningHour ? DayPrice : EveningPrice),
            ExportPricePerKwh = lot.BaseLoadKw.Select(_ => ExportPrice),
        },
    };
}
