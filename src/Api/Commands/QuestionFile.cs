using System.Text.Json;
using System.Text.Json.Nodes;
using V2GService.Api.Http;
using V2GService.Api.Jobs;
using V2GService.Api.Questions;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Questions;

namespace V2GService.Api.Commands;

/// <summary>A question from a file and flags, checked as the API would check it.</summary>
internal sealed record QuestionFile(Lot Lot, PlanningQuestion Question)
{
    private const string Options = "options";

    /// <param name="path">A question as the API takes it, an instance, or a job, of which only the instance is used.</param>
    /// <param name="overrides">By part of the question, fields that replace the file's.</param>
    /// <param name="settings">The limits.</param>
    public static QuestionFile Read(string path, IReadOnlyDictionary<string, JsonObject> overrides, ServiceSettings settings)
    {
        Faults faults = new();
        byte[] file = InputFile.Read(path, settings.Limits.MaxBodyMb, nameof(Limits.MaxBodyMb));
        QuestionRequest own = RequestReader.Parse(file, root => Bind(root, faults));
        faults.Require(own.InstanceId is null, "instanceId", "Only the service has stored instances. Give the instance itself.");
        faults.Require(own is not { Instance: null, InstanceId: null }, "instance", "This field is required.");
        JsonObject merged = JsonSerializer.SerializeToNode<PlanningQuestion>(own, Json.Options)!.AsObject();
        foreach ((string part, JsonObject fields) in overrides)
        {
            JsonNode into = merged[part] ??= new JsonObject();
            fields.ToList().ForEach(field => into[field.Key] = field.Value!.DeepClone());
        }

        QuestionRequest request = new JsonBinder(faults).Bind<QuestionRequest>(JsonSerializer.SerializeToElement(merged));
        Lot lot = (request with { Instance = own.Instance }).Validate(null, settings, faults);
        return QuestionStore.WhyTooLarge(lot, request, settings) is { } reason
            ? throw new InvalidInputException(path, reason)
            : new QuestionFile(lot, request);
    }

    private static QuestionRequest Bind(JsonElement root, Faults faults)
    {
        bool Has(string field) => root.EnumerateObject().Any(member => JsonBinder.IsNamed(member, field));

        if (JsonBinder.FieldsOf(typeof(PlanningQuestion)).Keys.Any(field => field != Options && Has(field)))
        {
            return new JsonBinder(faults).Bind<QuestionRequest>(root);
        }

        if (!JsonBinder.FieldsOf(typeof(JobRequest)).Keys.Any(Has))
        {
            return new QuestionRequest { Instance = new JsonBinder(faults.Under("instance")).Bind<Instance>(root) };
        }

        JobRequest job = new JsonBinder(faults).Bind<JobRequest>(root);
        Terminal.Tell("The file is a job. Only its instance is used.");
        return new QuestionRequest { Instance = job.Instance, InstanceId = job.InstanceId };
    }
}
