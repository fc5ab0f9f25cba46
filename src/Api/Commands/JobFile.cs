using System.Text.Json;
using System.Text.Json.Nodes;
using V2GService.Api.Http;
using V2GService.Api.Jobs;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;

namespace V2GService.Api.Commands;

/// <summary>An instance or a job from a file, checked as the API would check it.</summary>
internal sealed record JobFile(Lot Lot, SolveOptions Options)
{
    private static readonly Dictionary<string, JsonBinder.Field> JobFields = JsonBinder.FieldsOf(typeof(JobRequest));

    /// <param name="path">The file.</param>
    /// <param name="overrides">Fields of the options, which replace the file's.</param>
    /// <param name="settings">The limits.</param>
    /// <exception cref="InvalidInputException">Paths are those of the file. The overrides' are under options.</exception>
    public static JobFile Read(string path, JsonObject overrides, ServiceSettings settings)
    {
        Faults faults = new();
        (JobRequest request, Faults ofInstance) = RequestReader.Parse(
            InputFile.Read(path, settings.Limits.MaxBodyMb, nameof(Limits.MaxBodyMb)), root => Bind(root, faults));
        SolveOptions options = Override(request.Options, overrides, faults.Under("options"));
        OptionRules.Check(options, faults.Under("options"), settings.Limits.MaxSteps, settings.Limits.MaxTimeLimitSeconds);
        faults.Under("options").Require(
            options.Objective != Objective.TotalCost || !overrides.ContainsKey("steps"),
            "steps",
            "This has no effect with totalCost, whose front has two points. Leave it out.");
        faults.Require(request.CallbackUrl is null, "callbackUrl", "Only the service sends webhooks. Leave this out.");
        faults.Require(request.InstanceId is null, "instanceId", "Only the service has stored instances. Give the instance itself.");
        faults.Require(request is not { Instance: null, InstanceId: null }, "instance", "This field is required.");
        if (request.Instance is { } instance)
        {
            new RequestReader(settings).Check(instance, ofInstance);
            OptionRules.CheckDataFor(options.Objective, instance, ofInstance);
        }

        faults.ThrowIfAny();
        var lot = Lot.From(request.Instance!);
        return JobIntake.WhyTooLarge(lot, options, settings) is { } reason
            ? throw new InvalidInputException(path, reason)
            : new JobFile(lot, options);
    }

    private static (JobRequest Request, Faults OfInstance) Bind(JsonElement root, Faults faults) =>
        JobFields.Keys.Any(field => root.EnumerateObject().Any(member => JsonBinder.IsNamed(member, field)))
            ? (new JsonBinder(faults).Bind<JobRequest>(root), faults.Under("instance"))
            : (new JobRequest { Instance = new JsonBinder(faults).Bind<Instance>(root) }, faults);

    private static SolveOptions Override(SolveOptions options, JsonObject overrides, Faults faults)
    {
        JsonObject merged = JsonSerializer.SerializeToNode(options, Json.Options)!.AsObject();
        foreach ((string field, JsonNode? value) in overrides)
        {
            merged[field] = value!.DeepClone();
        }

        // The file's budgets would take the place of the steps that were asked for.
        if (overrides.ContainsKey("steps"))
        {
            merged.Remove("budgetsPpm");
        }

        return new JsonBinder(faults).Bind<SolveOptions>(JsonSerializer.SerializeToElement(merged));
    }
}
