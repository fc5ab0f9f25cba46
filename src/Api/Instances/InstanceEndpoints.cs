using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.HttpResults;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Generation;
using V2GService.Infrastructure.Import;
using V2GService.Infrastructure.Import.Instances;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Instances;

internal static class InstanceEndpoints
{
    public static void MapInstances(this RouteGroupBuilder api)
    {
        RouteGroupBuilder group = api.MapGroup("/instances").WithTags("Instances");
        group.MapPost("", CreateAsync).Accepts<Instance>("application/json").WithName("createInstance").WithSummary("Store an instance");
        group.MapPost("/generate", GenerateAsync).Accepts<GeneratorRequest>("application/json")
            .WithName("generateInstance").WithSummary("Draw a lot as the paper does");
        group.MapPost("/import", ImportAsync).Accepts<ImportRequest>("multipart/form-data")
            .WithName("importInstance").WithSummary("Make an instance from a load export, a charging log or duty roster, and a tariff");
        group.MapPost("/import/preview", PreviewAsync).Accepts<ImportRequest>("multipart/form-data")
            .WithName("previewImport").WithSummary("See what an import finds in each file, and what it still needs; nothing is stored");
        group.MapGet("", ListAsync).WithName("listInstances").WithSummary("List instances, newest first");
        group.MapGet("/{id:guid}", (Guid id, InstanceStore instances, CancellationToken token) => instances.GetAsync(id, token))
            .WithName("getInstance").WithSummary("Read an instance");
        group.MapPatch("/{id:guid}", Renaming.RenameAsync).Accepts<RenameRequest>("application/json")
            .WithName("renameInstance").WithSummary("Give an instance another name; nothing else of it can change");
        group.MapDelete("/{id:guid}", DeleteAsync).ProducesProblem(409).WithName("deleteInstance").WithSummary("Delete an instance");
        group.MapGet("/{id:guid}/model.mps", ExportAsync).Produces<string>(200, "text/plain")
            .WithName("exportModel").WithSummary("The bigM MILP of the ramp as MPS, for another solver");
    }

    private static async Task<Created<StoredInstance>> CreateAsync(
        HttpRequest request, RequestReader reader, InstanceStore instances, CancellationToken token)
    {
        Faults faults = new();
        Instance instance = await RequestReader.ReadAsync<Instance>(request, faults);
        reader.Check(instance, faults);
        faults.ThrowIfAny();
        return Created(await instances.AddAsync(Lot.From(instance), [], token));
    }

    private static async Task<Created<StoredInstance>> GenerateAsync(
        HttpRequest request, InstanceStore instances, ServiceSettings settings, CancellationToken token)
    {
        Faults faults = new();
        GeneratorRequest wanted = await RequestReader.ReadAsync<GeneratorRequest>(request, faults);
        wanted.Check(faults);
        long periods = TimeSpan.MinutesPerHour * (wanted.EndHour - wanted.StartHour) / Math.Max(1, wanted.PeriodMinutes);
        settings.Limits.CheckSize(wanted.Vehicles, periods, "vehicles", "periodMinutes", faults);
        faults.ThrowIfAny();
        return Created(await instances.AddAsync(Lot.From(LotGenerator.Draw(wanted)), [], token));
    }

    private static async Task<Created<StoredInstance>> ImportAsync(
        HttpRequest request, InstanceStore instances, ServiceSettings settings, CancellationToken token)
    {
        Faults faults = new();
        (JsonObject fields, ImportFiles files) = await ImportForm.ReadAsync(request, settings.Limits, faults);
        (Lot lot, ImmutableArray<Notice> warnings) = Importer.Import(ImportForm.Bind(fields, faults), files, settings.Limits, faults);
        return Created(await instances.AddAsync(lot, warnings, token));
    }

    private static async Task<ImportPreview> PreviewAsync(HttpRequest request, ServiceSettings settings)
    {
        Faults faults = new();
        (JsonObject fields, ImportFiles files) = await ImportForm.ReadAsync(request, settings.Limits, faults);
        bool hasZone = !fields.TryAdd("timeZone", Previewer.StandInZone);
        return Previewer.Preview(ImportForm.Bind(fields, faults), hasZone, files, settings.Limits, faults);
    }

    private static Task<Page<InstanceSummary>> ListAsync(string? cursor, int? limit, InstanceStore instances, CancellationToken token) =>
        instances.ListAsync(Query.Page(cursor, limit, new Faults()), token);

    private static async Task<NoContent> DeleteAsync(Guid id, bool? cascade, InstanceStore instances, CancellationToken token)
    {
        await instances.DeleteAsync(id, cascade ?? false, token);
        return TypedResults.NoContent();
    }

    private static async Task<ContentHttpResult> ExportAsync(
        Guid id, double? budgetPpm, string? objective, HttpResponse response, InstanceStore instances, CancellationToken token)
    {
        Query.Choice("objective", objective, Json.Name(Objective.Ramp));
        var lot = Lot.From(await instances.GetAsync(id, token));
        string model = await ModelExport.WriteMpsAsync(lot, budgetPpm, token);
        response.Headers.ContentDisposition = "attachment; filename=model.mps";
        return TypedResults.Text(model, "text/plain");
    }

    private static Created<StoredInstance> Created(StoredInstance instance) =>
        TypedResults.Created($"/api/v1/instances/{instance.Id}", instance);
}
