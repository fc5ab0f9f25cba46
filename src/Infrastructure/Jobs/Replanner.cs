using System.Globalization;
using V2GService.Infrastructure.Storage;

namespace V2GService.Infrastructure.Jobs;

/// <summary>A job that is ready for <see cref="JobIntake"/>, with the rows that must be stored with it.</summary>
internal sealed record JobDraft(JobRow Job, IReadOnlyList<object> Others);

/// <summary>Makes the job that plans the rest of a day again, from an ended job's schedule and what has changed since.</summary>
internal sealed class Replanner(ResultStore results, JobIntake intake, ServiceSettings settings)
{
    /// <param name="parent">The job whose schedule is being followed.</param>
    /// <param name="request">What has changed.</param>
    /// <param name="faults">What is already known to be wrong with the request.</param>
    /// <param name="token">Cancels the request.</param>
    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public async Task<JobDraft> DraftAsync(Job parent, ReplanRequest request, Faults faults, CancellationToken token)
    {
        ScheduleResult followed = await FollowedAsync(parent, request.Schedule, faults, token);
        faults.Range("budgetPpm", request.BudgetPpm, 0, InstanceRules.MostPpm);
        Replan replan = new(followed.Lot, followed.Schedule, parent.Now, request, faults);
        InstanceSize.Check(replan.Lot.Instance, settings.Limits, faults);
        OptionRules.CheckDataFor(parent.Options.Objective, replan.Lot.Instance, faults);
        faults.ThrowIfAny();

        SolveOptions options = new()
        {
            Objective = parent.Options.Objective,
            DischargePrice = parent.Options.DischargePrice,
            DegradationModel = DegradationModel.Rainflow,
            BudgetsPpm = request.BudgetPpm is null && parent.Options.Objective == Objective.TotalCost
                ? null
                : [request.BudgetPpm ?? Math.Max(0, InheritedBudgetPpm(followed.Point) - replan.DroppedPpm)],
            TargetGap = parent.Options.TargetGap,
            TimeLimitSeconds = parent.Options.TimeLimitSeconds,
        };
        intake.CheckFits(replan.Lot, options, "vehicles");

        InstanceRow instance = InstanceStore.NewRow(replan.Lot, replan.Warnings, isImplicit: true);
        JobRow job = JobIntake.NewRow(instance.Id, replan.Lot, options, parent.Callback?.Url);
        job.ParentId = parent.Id;
        job.Now = request.Now.ToString("O", CultureInfo.InvariantCulture);
        CommitmentRow commitments = new()
        {
            JobId = job.Id,
            History = Packing.PackSchedule(replan.Commitments.History),
            PromisedKwh = Packing.Pack(replan.Commitments.PromisedKwh),
            Planned = Packing.PackSchedule(replan.Commitments.Planned!),
        };
        return new JobDraft(job, [instance, commitments]);
    }

    /// <summary>A re-plan counts by rainflow, which may find more in a risingEdge schedule than its budget. A baseline has none.</summary>
    private static double InheritedBudgetPpm(FrontPoint? point) => point is null ? 0 : Math.Max(point.BudgetPpm, point.Metrics.RainflowPpm);

    private async Task<ScheduleResult> FollowedAsync(Job parent, string key, Faults faults, CancellationToken token)
    {
        if (!parent.HasEnded)
        {
            throw new RefusalException(
                RefusalKind.Conflict,
                $"Job {parent.Id} is {Json.Name(parent.Status)}, so its schedules may still change. Wait for it, or cancel it.");
        }

        try
        {
            return await results.ScheduleAsync(parent, key, token);
        }
        catch (RefusalException missing)
        {
            faults.Add("schedule", missing.Message);
            faults.ThrowIfAny();
            throw;
        }
    }
}
