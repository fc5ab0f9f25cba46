using System.Text;
using Microsoft.AspNetCore.Http.HttpResults;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Questions;
using V2GService.Infrastructure.Reports;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Questions;

internal static class QuestionEndpoints
{
    public static void MapQuestions(this RouteGroupBuilder api)
    {
        RouteGroupBuilder group = api.MapGroup("/questions").WithTags("Questions");
        group.MapPost("", CreateAsync).Accepts<QuestionRequest>("application/json")
            .WithName("createQuestion").WithSummary("Ask what a site can offer the grid, how many more vehicles fit, or whether V2G pays");
        group.MapGet(
            "",
            (string? cursor, int? limit, QuestionStore questions, CancellationToken token) =>
                questions.ListAsync(Query.Page(cursor, limit, new Faults()), token))
            .WithName("listQuestions").WithSummary("List questions, newest first");
        group.MapGet("/{id:guid}", (Guid id, QuestionStore questions, CancellationToken token) => questions.GetAsync(id, token))
            .WithName("getQuestion").WithSummary("A question's status and progress, and then its answer");
        group.MapGet("/{id:guid}/report", ReportAsync).Produces<string>(200, "text/html").ProducesProblem(409)
            .WithName("getQuestionReport").WithSummary("An answer as a printable, self-contained HTML file");
        group.MapPost("/{id:guid}/cancel", (Guid id, QuestionStore questions, CancellationToken token) => questions.CancelAsync(id, token))
            .WithName("cancelQuestion").WithSummary("Stop a question");
        group.MapDelete("/{id:guid}", DeleteAsync).WithName("deleteQuestion").WithSummary("Delete a question with its jobs");
    }

    private static async Task<Accepted<StoredQuestion>> CreateAsync(
        HttpRequest http, InstanceStore instances, QuestionStore questions, ServiceSettings settings, CancellationToken token)
    {
        Faults faults = new();
        QuestionRequest request = await RequestReader.ReadAsync<QuestionRequest>(http, faults);
        faults.Require(
            request.Instance is null != request.InstanceId is null, "instanceId", "Give either instanceId or instance, and not both.");
        Instance? stored = null;
        if (request is { Instance: null, InstanceId: { } id })
        {
            stored = await instances.FindAsync(id, token);
            faults.Require(stored is not null, "instanceId", $"There is no instance {id}.");
        }

        StoredQuestion asked = await questions.StartAsync(request.Validate(stored, settings, faults), request.InstanceId, request, token);
        return TypedResults.Accepted($"/api/v1/questions/{asked.Id}", asked);
    }

    private static async Task<ContentHttpResult> ReportAsync(Guid id, HttpResponse http, QuestionStore questions, CancellationToken token)
    {
        string report = await questions.ReportAsync(id, token);
        http.Headers.ContentSecurityPolicy = ReportPage.ContentPolicy + "; frame-ancestors 'none'";
        return TypedResults.Text(report, "text/html", Encoding.UTF8);
    }

    private static async Task<NoContent> DeleteAsync(Guid id, QuestionStore questions, CancellationToken token)
    {
        await questions.DeleteAsync(id, token);
        return TypedResults.NoContent();
    }
}
