using System.Collections.Immutable;
using System.Globalization;
using Microsoft.EntityFrameworkCore;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Infrastructure.Jobs;

/// <summary>Reads fronts and schedules. Schedules are read one at a time. <see cref="JobLease"/> writes them.</summary>
internal sealed class ResultStore(Database database, InstanceStore instances)
{
    public const string G2vKey = "g2v";
    public const string UncontrolledKey = "uncontrolled";
    public const string KneeKey = "knee", CheapestKey = "cheapest";

    public static string Key(int index) => index.ToString(CultureInfo.InvariantCulture);

    /// <summary>Before the first result, a front with no points.</summary>
    public async Task<Front> FrontAsync(Job job, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        if (await context.Fronts.SingleOrDefaultAsync(row => row.JobId == job.Id, token) is { } found)
        {
            return Packing.Unpack<Front>(found.Body);
        }

        byte[]? warnings = await context.Instances.Where(row => row.Id == job.InstanceId)
            .Select(row => row.Warnings)
            .SingleOrDefaultAsync(token);
        return new Front
        {
            Objective = job.Options.Objective,
            DegradationModel = job.Options.DegradationModel,
            Complete = false,
            Warnings = warnings is null ? [] : Packing.Unpack<ImmutableArray<Notice>>(warnings),
        };
    }

    /// <param name="job">The job.</param>
    /// <param name="key">A point's index, knee, cheapest, g2v or uncontrolled.</param>
    /// <param name="token">Cancels the read.</param>
    public async Task<ScheduleResult> ScheduleAsync(Job job, string key, CancellationToken token)
    {
        Front front = await FrontAsync(job, token);
        key = key.ToLowerInvariant();
        int? marked = key switch { KneeKey => front.KneeIndex, CheapestKey => front.CheapestIndex, _ => null };
        FrontPoint? point = front.Points.FirstOrDefault(each => each.Index == marked || Key(each.Index) == key);
        string? stored = point is not null ? Key(point.Index) : key is G2vKey or UncontrolledKey ? key : null;
        await using V2GContext context = database.Open();
        ScheduleRow? row = stored is null
            ? null
            : await context.Schedules.SingleOrDefaultAsync(each => each.JobId == job.Id && each.Key == stored, token);
        if (row is null)
        {
            throw new RefusalException(RefusalKind.NotFound, WhyMissing(job, front, key));
        }

        var lot = Lot.From(await instances.GetAsync(job.InstanceId, token));
        return new ScheduleResult(lot, Packing.UnpackSchedule(row.Body), front.DegradationModel, point) { Objective = front.Objective };
    }

    /// <summary>What an earlier attempt left, for the next to build on.</summary>
    public async Task<Solution?> SolutionAsync(Guid jobId, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        if (await context.Fronts.SingleOrDefaultAsync(row => row.JobId == jobId, token) is not { } found)
        {
            return null;
        }

        Front front = Packing.Unpack<Front>(found.Body);
        Dictionary<string, Schedule> schedules = await context.Schedules.Where(row => row.JobId == jobId)
            .ToDictionaryAsync(row => row.Key, row => Packing.UnpackSchedule(row.Body), token);
        ImmutableArray<Schedule> ofPoints = [.. front.Points.Select(point => schedules[Key(point.Index)])];
        return new Solution(front, ofPoints, schedules[G2vKey], schedules[UncontrolledKey]) { BudgetsFixed = found.BudgetsFixed };
    }

    public async Task<Commitments?> CommitmentsAsync(Guid jobId, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        return await context.Commitments.SingleOrDefaultAsync(row => row.JobId == jobId, token) is { } found
            ? new Commitments(Packing.UnpackSchedule(found.History), Packing.Unpack<ImmutableArray<double>>(found.PromisedKwh))
            {
                Planned = found.Planned is null ? null : Packing.UnpackSchedule(found.Planned),
            }
            : null;
    }

    private static string WhyMissing(Job job, Front front, string key) =>
        front.Points.IsEmpty ? $"Job {job.Id} is {Json.Name(job.Status)} and has no schedules."
        : key == CheapestKey ? "This front has no cheapestIndex: the instance needs batteryCostPerKwh, and a tariff or pricePerKwh."
        : $"There is no schedule {Faults.Show(key)}: use 0 to {front.Points.Length - 1}, knee, cheapest, g2v or uncontrolled.";
}
