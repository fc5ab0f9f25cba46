using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Mvc;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;
using V2GService.Api.Http;
using V2GService.Api.Instances;
using V2GService.Api.Jobs;
using V2GService.Api.Security;
using V2GService.Infrastructure.Import;

namespace V2GService.Api.Docs;

/// <summary>Gives every operation its parameters' meanings, its errors, and an example that runs unedited.</summary>
internal sealed class OperationDocs : IOperationFilter
{
    private const string StudyExample = """
        {"solarShares": [0.15, 0.3], "evShares": [0.025, 0.05], "fleets": 10, "options": {"degradationModel": "rainflow"}}
        """;

    /// <summary>A supply behind which some more of the example's vehicles fit.</summary>
    private const int ExampleLimitKw = 40;

    private const string ReplanExample = """
        {"now": "2019-04-17T11:00:00-07:00", "schedule": "knee", "vehicles": [{"id": "ev-3", "departure": "2019-04-17T14:00:00-07:00"}]}
        """;

    private const string SiteExample = """
        {"name": "office", "timeZone": "Europe/Berlin", "clock": "caller", "station": {"maxChargeKw": 11, "minChargeKw": 4.14},
         "site": {"importLimitKw": 60}, "tariff": {"rates": [{"importPricePerKwh": 0.25}], "demandCharges": [{"pricePerKw": 12}]}}
        """;

    private const string UpdateExample = """
        {"now": "2026-03-02T08:00:00+01:00", "netKw": 31,
         "vehicles": [{"id": "ev-1", "departure": "2026-03-02T17:00:00+01:00", "requestedKwh": 20, "deliveredKwh": 0, "powerKw": 0}]}
        """;

    /// <summary>What most imports need. The values suit examples/load.csv and examples/sessions.csv.</summary>
    private static readonly OrderedDictionary<string, JsonNode> FirstParts = new()
    {
        ["load"] = "",
        ["vehicles"] = "",
        ["timeZone"] = "Europe/Berlin",
        ["maxDischargeKw"] = 7.4,
        ["start"] = "",
    };

    private static readonly Dictionary<string, string> Parameters = new()
    {
        ["id"] = "The id that the service gave it.",
        ["key"] = "A point's index, knee, cheapest (the least bill + degradationCost), g2v or uncontrolled.",
        ["schedule"] = "A point's index, knee, cheapest, g2v or uncontrolled. Default: cheapest if the objective is money, else knee.",
        ["cursor"] = "The previous page's next.",
        ["limit"] = $"The most entries on a page, 1 to {Query.MostPerPage}. Default: {Query.UsualPerPage}.",
        ["status"] = "Only jobs that are queued, running, succeeded, failed or cancelled.",
        ["instanceId"] = "Only the jobs of this instance.",
        ["cascade"] = "Delete its jobs and questions too, stopping any that run.",
        ["budgetPpm"] = "The degradation budget in ppm. Unset: none.",
        ["format"] = "json (the default) or csv.",
        ["vehicleId"] = "Only this vehicle. The lot's own figures stay whole.",
        ["compact"] = "true gives each vehicle's series over its stay only, from its firstPeriod. Default: false.",
        ["objective"] = "ramp, the only objective that the file can have. Any other is a 400.",
        ["version"] = "The OCPP version: 2.1 (the default), 2.0.1 or 1.6.",
        ["preset"] = "safe writes for chargers whose abilities are unknown: whole amperes, short profiles and a fallback. Default: none.",
        ["unit"] = "W or A. Default: W, and with preset=safe, A.",
        ["volts"] = "With unit=A or preset=safe: the voltage between a phase and neutral, for vehicles with none of their own.",
        ["phases"] = "With unit=A or preset=safe: the number of phases, 1 to 3, for vehicles with none of their own.",
        ["maxPeriods"] = "The most periods that a charger takes in one profile; with preset=safe, 24 or fewer. A longer one is cut.",
        ["minAmps"] = "The least current at which a charger runs. Default: 6. Without a preset, a lower limit is only warned of.",
        ["levelZero"] = "With preset=safe: fallback (the default), only for chargers that take no other stack level, or avoid.",
        ["clearFirst"] = "true clears each profile before it is set again. Default: true only with preset=safe in 2.0.1.",
        ["numberPhases"] = "With unit=A: whether periods name their phases, which DC refuses. Default: true, and with preset=safe, false.",
        ["from"] = "Profiles begin at this time (ISO 8601 with an offset). Use it to send the next part of a profile that was cut.",
        ["wait"] = "true first waits for any plan that is due, for up to LeaseSeconds, so that a simulation is repeatable. Default: false.",
        ["start"] = "Only what lies at or after this time (ISO 8601 with an offset). Default: 31 days before end.",
        ["end"] = "Only what lies before this time, at most 366 days after start. Default: just after the site's last update.",
        ["Idempotency-Key"] = "Repeating a request with the same key returns the same job. The same key with another request is a 422.",
        ["until"] = "ended (the default) closes the stream when the job ends. replaced keeps it open until a re-plan has replaced the job.",
        ["Last-Event-ID"] = "The id of the last status event seen, when reconnecting.",
    };

    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        foreach (IOpenApiParameter parameter in operation.Parameters ?? [])
        {
            parameter.Description = Parameters[parameter.Name!];
        }

        if (EndpointAccess.IsOpen(context.ApiDescription.ActionDescriptor.EndpointMetadata))
        {
            operation.Security = [];
        }

        operation.Responses!["default"] = Problem(
            "Problem details (RFC 9457). 429 and 503 come with Retry-After.", typeof(ProblemDetails), context);
        if (operation.RequestBody?.Content?.Values.Single() is not { } body)
        {
            return;
        }

        operation.Responses["400"] = Problem("Every fault of the request.", typeof(HttpValidationProblemDetails), context);
        body.Examples = operation.OperationId == "createJob" ? JobExamples.All() : null;
        body.Example = operation.OperationId switch
        {
            "createInstance" => JsonNode.Parse(ExampleJob.Bytes)!["instance"]!.DeepClone(),
            "generateInstance" => JsonNode.Parse("""{"vehicles": 10, "solarShare": 0.3, "evShare": 0.05, "seed": 1}"""),
            "createStudy" => JsonNode.Parse(StudyExample),
            "createQuestion" => QuestionExample(),
            "createSite" or "changeSite" => JsonNode.Parse(SiteExample),
            "updateSite" => JsonNode.Parse(UpdateExample),
            "replanJob" => JsonNode.Parse(ReplanExample),
            _ => null,
        };
        if (operation.OperationId is "importInstance" or "previewImport")
        {
            (body.Schema, body.Encoding) = (ImportSchema(context, isPreview: operation.OperationId == "previewImport"), null);
        }
    }

    private static JsonObject QuestionExample()
    {
        JsonNode instance = JsonNode.Parse(ExampleJob.Bytes)!["instance"]!.DeepClone();
        instance["station"]!["importLimitKw"] = ExampleLimitKw;
        return new JsonObject { ["instance"] = instance, ["capacity"] = new JsonObject() };
    }

    private static OpenApiResponse Problem(string description, Type type, OperationFilterContext context) => new()
    {
        Description = description,
        Content = new Dictionary<string, OpenApiMediaType>
        {
            ["application/problem+json"] = new() { Schema = context.SchemaGenerator.GenerateSchema(type, context.SchemaRepository) },
        },
    };

    /// <summary>
    /// The parts that most imports need come first. A part with no value to suggest has an empty example, or Swagger UI would fill the
    /// form with the word "string".
    /// </summary>
    private static OpenApiSchema ImportSchema(OperationFilterContext context, bool isPreview)
    {
        context.SchemaGenerator.GenerateSchema(typeof(ImportRequest), context.SchemaRepository);
        IOpenApiSchema fields = context.SchemaRepository.Schemas[nameof(ImportRequest)];
        Dictionary<string, IOpenApiSchema> parts = ImportForm.FileParts.ToDictionary(
            part => part.Key,
            IOpenApiSchema (part) => new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary", Description = part.Value });
        foreach ((string name, IOpenApiSchema field) in fields.Properties!)
        {
            ((OpenApiSchema)field).Example = FirstParts.GetValueOrDefault(name)?.DeepClone() ?? "";
            parts[name] = field;
        }

        SortedSet<string> required = new(isPreview ? [] : ["load", .. fields.Required!], StringComparer.Ordinal);
        var ordered = FirstParts.Keys.Union(parts.Keys).ToDictionary(name => name, name => parts[name]);
        return new OpenApiSchema { Type = JsonSchemaType.Object, Properties = ordered, Required = required };
    }
}
