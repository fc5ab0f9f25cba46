using Microsoft.AspNetCore.Http.HttpResults;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Studies;

namespace V2GService.Api.Studies;

internal static class StudyEndpoints
{
    public static void MapStudies(this RouteGroupBuilder api)
    {
        RouteGroupBuilder group = api.MapGroup("/studies").WithTags("Studies");
        group.MapPost("", CreateAsync).Accepts<StudyRequest>("application/json")
            .WithName("createStudy").WithSummary("Solve a grid of solar and EV shares for several fleets");
        group.MapGet(
            "",
            (string? cursor, int? limit, StudyStore studies, CancellationToken token) =>
                studies.ListAsync(Query.Page(cursor, limit, new Faults()), token))
            .WithName("listStudies").WithSummary("List studies, newest first");
        group.MapGet("/{id:guid}", (Guid id, StudyStore studies, CancellationToken token) => studies.GetAsync(id, token))
            .WithName("getStudy").WithSummary("A study's progress and summary");
        group.MapPost("/{id:guid}/cancel", (Guid id, StudyStore studies, CancellationToken token) => studies.CancelAsync(id, token))
            .WithName("cancelStudy").WithSummary("Cancel a study's unfinished jobs");
        group.MapDelete("/{id:guid}", DeleteAsync).WithName("deleteStudy").WithSummary("Delete a study with its jobs and instances");
    }

    private static async Task<Accepted<Study>> CreateAsync(
        HttpRequest http, StudyStore studies, ServiceSettings settings, CancellationToken token)
    {
        Faults faults = new();
        StudyRequest request = await RequestReader.ReadAsync<StudyRequest>(http, faults);
        request.Check(settings.Limits, faults);
        faults.ThrowIfAny();
        Study study = await studies.StartAsync(request, token);
        return TypedResults.Accepted($"/api/v1/studies/{study.Id}", study);
    }

    private static async Task<NoContent> DeleteAsync(Guid id, StudyStore studies, CancellationToken token)
    {
        await studies.DeleteAsync(id, token);
        return TypedResults.NoContent();
    }
}
