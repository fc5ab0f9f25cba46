using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Questions;

/// <summary>A question, and its answer once there is one.</summary>
/// <param name="Id">Its id.</param>
/// <param name="InstanceId">The instance that it is about.</param>
/// <param name="InstanceName">That instance's label.</param>
/// <param name="Status">Where it stands.</param>
/// <param name="Progress">How many of its stages are done.</param>
/// <param name="Error">Why it failed; null otherwise.</param>
/// <param name="CreatedAt">When it was accepted.</param>
/// <param name="JobId">Its first job, which runs for as long as the question does. That job's events say when it ends.</param>
/// <param name="Request">What was asked, with defaults filled in.</param>
/// <param name="Summary">The answer in plain words. Null until it has succeeded.</param>
/// <param name="Answer">The figures. Null until it has succeeded.</param>
internal sealed record StoredQuestion(
    Guid Id, Guid InstanceId, string InstanceName, JobStatus Status, Progress Progress, Notice? Error, DateTimeOffset CreatedAt,
    Guid JobId, PlanningQuestion Request, string? Summary, Answer? Answer);

/// <summary>A question in a list.</summary>
/// <param name="Id">Its id.</param>
/// <param name="InstanceId">The instance that it is about.</param>
/// <param name="InstanceName">That instance's label.</param>
/// <param name="Status">Where it stands.</param>
/// <param name="CreatedAt">When it was accepted.</param>
/// <param name="Request">What was asked, with defaults filled in.</param>
internal sealed record QuestionSummary(
    Guid Id, Guid InstanceId, string InstanceName, JobStatus Status, DateTimeOffset CreatedAt, PlanningQuestion Request);
