using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using V2GService.Api.Http;
using V2GService.Api.Security;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Jobs;

internal static class JobEndpoints
{
    public static void MapJobs(this RouteGroupBuilder api)
    {
        RouteGroupBuilder group = api.MapGroup("/jobs").WithTags("Jobs");
        group.MapPost("", CreateAsync).Accepts<JobRequest>("application/json").ProducesProblem(422)
            .WithName("createJob").WithSummary("Start computing a front");
        group.MapGet("", ListAsync).WithName("listJobs").WithSummary("List jobs, newest first");
        group.MapGet("/{id:guid}", (Guid id, JobStore jobs, CancellationToken token) => jobs.GetAsync(id, token))
            .WithName("getJob").WithSummary("Read a job's status");
        group.MapDelete("/{id:guid}", DeleteAsync)
            .WithName("deleteJob").WithSummary("Delete a job and its results, stopping it if it runs");
        group.MapPost("/{id:guid}/cancel", (Guid id, JobStore jobs, CancellationToken token) => jobs.CancelAsync(id, token))
            .WithName("cancelJob").WithSummary("Stop a job and keep the points found");
        group.MapGet("/{id:guid}/events", JobEvents.StreamAsync).Produces<string>(200, "text/event-stream")
            .WithName("streamJobEvents").WithSummary("Server-sent events: point, replaced and status");
        group.MapPost("/{id:guid}/replan", ReplanAsync).Accepts<ReplanRequest>("application/json").ProducesProblem(409)
            .WithName("replanJob").WithSummary("Plan the rest of the day again");
    }

    private static async Task<Accepted<Job>> CreateAsync(
        HttpRequest http,
        [FromHeader(Name = "Idempotency-Key")] string? key,
        Caller caller,
        RequestReader reader,
        InstanceStore instances,
        JobIntake intake,
        ServiceSettings settings,
        CancellationToken token)
    {
        Faults faults = new();
        JobRequest request = await RequestReader.ReadAsync<JobRequest>(http, faults);
        intake.CheckOptions(request.Options, faults.Under("options"));
        faults.Require(
            request.Instance is null != request.InstanceId is null, "instanceId", "Give either instanceId or instance, and not both.");
        settings.Webhooks.Check(request.CallbackUrl, faults);
        Instance? instance = request.Instance;
        if (instance is not null)
        {
            reader.Check(instance, faults.Under("instance"));
        }
        else if (request.InstanceId is { } id)
        {
            instance = await instances.FindAsync(id, token);
            faults.Require(instance is not null, "instanceId", $"There is no instance {id}.");
        }

        if (instance is not null)
        {
            OptionRules.CheckDataFor(request.Options.Objective, instance, faults.Under("instance"));
        }

        faults.ThrowIfAny();
        Idempotency? idempotency = RequestReader.IdempotencyOf(key, caller.Id, request);
        if (await intake.RepeatAsync(idempotency, token) is { } earlier)
        {
            return Accepted(earlier);
        }

        var lot = Lot.From(instance!);
        intake.CheckFits(lot, request.Options, request.Instance is null ? "instanceId" : "instance");
        InstanceRow[] stored = request.Instance is null ? [] : [InstanceStore.NewRow(lot, [], isImplicit: true)];
        JobRow job = JobIntake.NewRow(request.InstanceId ?? stored[0].Id, lot, request.Options, request.CallbackUrl);
        return Accepted(await intake.SubmitAsync(job, stored, idempotency, token));
    }

    private static async Task<Accepted<Job>> ReplanAsync(
        Guid id,
        HttpRequest http,
        [FromHeader(Name = "Idempotency-Key")] string? key,
        Caller caller,
        JobStore jobs,
        Replanner replanner,
        JobIntake intake,
        CancellationToken token)
    {
        Job parent = await jobs.GetAsync(id, token);
        Faults faults = new();
        ReplanRequest request = await RequestReader.ReadAsync<ReplanRequest>(http, faults);
        JobDraft draft = await replanner.DraftAsync(parent, request, faults, token);
        Idempotency? idempotency = RequestReader.IdempotencyOf(key, caller.Id, new { id, request });
        Job? earlier = await intake.RepeatAsync(idempotency, token);
        return Accepted(earlier ?? await intake.SubmitAsync(draft.Job, draft.Others, idempotency, token));
    }

    private static Task<Page<Job>> ListAsync(
        string? status, Guid? instanceId, string? cursor, int? limit, JobStore jobs, CancellationToken token) =>
        jobs.ListAsync(Query.Choice<JobStatus>("status", status), instanceId, Query.Page(cursor, limit, new Faults()), token);

    private static async Task<NoContent> DeleteAsync(Guid id, JobStore jobs, CancellationToken token)
    {
        await jobs.DeleteAsync(id, token);
        return TypedResults.NoContent();
    }

    private static Accepted<Job> Accepted(Job job) => TypedResults.Accepted($"/api/v1/jobs/{job.Id}", job);
}
