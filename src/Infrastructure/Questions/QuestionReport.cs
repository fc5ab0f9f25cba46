using V2GService.Infrastructure.Reports;
using static V2GService.Infrastructure.Reports.Blocks;

namespace V2GService.Infrastructure.Questions;

/// <summary>The report on an answer: what a planner hands to the person who pays.</summary>
internal static class QuestionReport
{
    /// <summary>The answer's warnings that <see cref="PlanFaults"/> says in full.</summary>
    private static readonly string[] SaidInFull = ["limitPassed", "needsUnmet"];

    /// <summary>The job whose plan is drawn.</summary>
    public static Guid PicturedJob(Answer answer) => answer switch
    {
        FlexibilityAnswer offer => offer.Points[^1].JobId,
        CapacityAnswer capacity => capacity.MoreVehiclesJobId,
        _ => ((BusinessCaseAnswer)answer).V2g.JobId,
    };

    /// <param name="lot">The site as it was given.</param>
    /// <param name="question">What was asked.</param>
    /// <param name="answer">What was found.</param>
    /// <param name="first">The last point of the first job.</param>
    /// <param name="pictured">The last point of <see cref="PicturedJob"/>.</param>
    /// <param name="id">Null for a question on the command line.</param>
    public static string Write(Lot lot, PlanningQuestion question, Answer answer, Plan first, Plan pictured, Guid? id = null)
    {
        string drawn = answer switch
        {
            FlexibilityAnswer => "holds the furthest level",
            CapacityAnswer => "serves the largest fleet that fits",
            _ => "has V2G",
        };
        return ReportPage.Write(
            string.IsNullOrWhiteSpace(lot.Instance.Name) ? AnswerWords.Asked(question) : lot.Instance.Name,
            $"{AnswerWords.Asked(question)} Answered by V2GService{(id is null ? "" : $", question {id}")}.",
            [.. PlanFaults.Breaches(first), .. answer.Warnings.Where(each => !SaidInFull.Contains(each.Code)).Select(each => each.Message)],
            Section(
                "The answer",
                Headline(AnswerWords.Summary(lot, question, answer)),
                AnswerSections.Figures(lot.Instance, answer),
                List([.. answer.Assumptions.Select(each => each.Message)]),
                Paragraph($"The plan below is the one that {drawn}{(id is null ? "" : $": job {PicturedJob(answer)}")}.")),
            PlanSections.Pictures(pictured),
            AnswerSections.Proof(lot.Instance, answer),
            InputSections.Inputs(lot),
            InputSections.Assumptions(
                first.Lot, new SolveOptions { DegradationModel = question.Options.DegradationModel }, lot.Warnings));
    }
}
