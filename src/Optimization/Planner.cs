using System.Collections.Immutable;
using V2GService.Optimization.Questions;

namespace V2GService.Optimization;

/// <summary>One solve that an answer rests on.</summary>
/// <param name="Id">What the answer's figures name it by.</param>
/// <param name="Lot">The instance, as the question has changed it.</param>
/// <param name="Options">How it was solved.</param>
/// <param name="Solution">Its front and schedules.</param>
public sealed record SolvedJob(Guid Id, Lot Lot, SolveOptions Options, Solution Solution);

/// <summary>An answer, with the schedules behind it.</summary>
/// <param name="Answer">The figures.</param>
/// <param name="Jobs">Every job that they name. The first is of today's fleet, with nothing held.</param>
public sealed record Answered(Answer Answer, ImmutableArray<SolvedJob> Jobs);

/// <summary>How a question is run, as opposed to what it asks.</summary>
public sealed record QuestionSettings
{
    /// <summary>How many threads it may use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>No solve is refined, and no fleet grown, beyond this much memory.</summary>
    public long MemoryBytes { get; init; } = long.MaxValue;

    /// <summary>Called with the stages that are done and the stages in all, on the calling thread.</summary>
    public Action<int, int>? OnProgress { get; init; }

    /// <summary>The id of the job in some place of the list. By default it ends in that place.</summary>
    internal Func<int, Guid> IdOf { get; init; } = place => new Guid(FormattableString.Invariant($"{place:D32}"));
}

/// <summary>Answers a planner's questions, each with a few solves.</summary>
public static class Planner
{
    /// <summary>Solves on the calling thread and on threads of its own.</summary>
    /// <param name="lot">The instance.</param>
    /// <param name="question">What is asked.</param>
    /// <param name="settings">Threads and progress reports.</param>
    /// <param name="token">Stops it.</param>
    /// <exception cref="InvalidInputException">The question is not valid, or the instance lacks the data for it.</exception>
    /// <exception cref="SweepException">A schedule that the answer needs could not be found, or not in time.</exception>
    public static Answered Ask(Lot lot, PlanningQuestion question, QuestionSettings? settings = null, CancellationToken token = default)
    {
        Faults faults = new();
        QuestionRules.Check(question, faults);
        faults.ThrowIfAny();
        QuestionRules.CheckAgainst(lot, question, faults);
        faults.ThrowIfAny();
        Inquiry inquiry = new(question.Options, StagesOf(question), settings ?? new QuestionSettings(), token);
        (Lot first, SolveOptions options) = FirstJob(lot, question);
        Answer answer = question switch
        {
            { Flexibility: { } offer } => new Flexibility(inquiry, first, options, offer).Answer(),
            { Capacity: { } capacity } => new Capacity(inquiry, first, options, capacity).Answer(),
            _ => BusinessCase.Answer(inquiry, first, options, question.BusinessCase!),
        };
        return new Answered(answer with { Warnings = [.. Doubts.About(inquiry.Jobs), .. answer.Warnings] }, [.. inquiry.Jobs]);
    }

    /// <summary>What a valid question solves first. It takes no solve to know.</summary>
    internal static (Lot Lot, SolveOptions Options) FirstJob(Lot lot, PlanningQuestion question)
    {
        SolveOptions options = new()
        {
            Objective = question.Capacity is null ? Objective.TotalCost : Objective.Peak,
            BudgetsPpm = question.Capacity is null ? null : [0],
            DegradationModel = question.Options.DegradationModel,
            TargetGap = question.Options.TargetGap,
            TimeLimitSeconds = question.Options.TimeLimitSeconds,
        };
        return (question.BusinessCase is { } costs ? TypicalYear.Of(lot, costs) : lot, options);
    }

    internal static int StagesOf(PlanningQuestion question) =>
        question.Flexibility is { } offer ? Flexibility.StagesBeforeLevels + offer.Steps : question.Capacity is null ? 1 : Capacity.Stages;
}
