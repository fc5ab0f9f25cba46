using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;

namespace V2GService.Infrastructure.Storage;

/// <summary>An instance as stored. It can be posted again as it is.</summary>
internal sealed record StoredInstance : Instance
{
    [SetsRequiredMembers]
    public StoredInstance(Instance instance, Guid id, DateTimeOffset createdAt, ImmutableArray<Notice> warnings)
        : base(instance) => (Id, CreatedAt, Warnings) = (id, createdAt, warnings);

    /// <summary>Use it as instanceId in a job.</summary>
    [JsonPropertyOrder(-1)]
    public Guid Id { get; }

    /// <summary>When it was stored.</summary>
    [JsonPropertyOrder(-1)]
    public DateTimeOffset CreatedAt { get; }

    /// <summary>What was assumed, filled in or skipped, and what may surprise.</summary>
    [JsonPropertyOrder(-1)]
    public ImmutableArray<Notice> Warnings { get; }
}

/// <summary>An instance in a list.</summary>
/// <param name="Id">Use it as instanceId in a job.</param>
/// <param name="Name">Its label.</param>
/// <param name="VehicleCount">How many stays it has.</param>
/// <param name="PeriodCount">How many periods it has.</param>
/// <param name="CreatedAt">When it was stored.</param>
internal sealed record InstanceSummary(Guid Id, string Name, int VehicleCount, int PeriodCount, DateTimeOffset CreatedAt);

/// <summary>Of a stored instance, only the name can change.</summary>
internal sealed class InstanceStore(Database database)
{
    public static DateTimeOffset Utc(DateTime stored) => new(stored.Ticks, TimeSpan.Zero);

    /// <param name="lot">The instance.</param>
    /// <param name="warnings">Those from making it, which go before its own.</param>
    /// <param name="isImplicit">Whether it is made for a job.</param>
    public static InstanceRow NewRow(Lot lot, ImmutableArray<Notice> warnings, bool isImplicit) => new()
    {
        Name = lot.Instance.Name,
        Vehicles = lot.VehicleCount,
        Periods = lot.Horizon.Periods,
        Implicit = isImplicit,
        Body = Packing.Pack(lot.Instance.WithSolar()),
        Warnings = Packing.Pack(warnings.AddRange(lot.Warnings)),
    };

    public async Task<StoredInstance> AddAsync(Lot lot, ImmutableArray<Notice> warnings, CancellationToken token)
    {
        InstanceRow row = NewRow(lot, warnings, isImplicit: false);
        await using V2GContext context = database.Open();
        context.Add(row);
        await context.SaveChangesAsync(token);
        return new StoredInstance(lot.Instance.WithSolar(), row.Id, Utc(row.CreatedAt), warnings.AddRange(lot.Warnings));
    }

    public async Task<StoredInstance?> FindAsync(Guid id, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        return await context.Instances.SingleOrDefaultAsync(row => row.Id == id, token) is { } found
            ? new StoredInstance(
                Packing.Unpack<Instance>(found.Body), id, Utc(found.CreatedAt), Packing.Unpack<ImmutableArray<Notice>>(found.Warnings))
            : null;
    }

    public async Task<StoredInstance> GetAsync(Guid id, CancellationToken token) =>
        await FindAsync(id, token) ?? throw RefusalException.NotFound("instance", id);

    public async Task<Page<InstanceSummary>> ListAsync(PageRequest page, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        return await page.ReadAsync(
            context.Instances,
            row => new { row.Number, row.Id, row.Name, row.Vehicles, row.Periods, row.CreatedAt },
            row => row.Number,
            row => new InstanceSummary(row.Id, row.Name, row.Vehicles, row.Periods, Utc(row.CreatedAt)),
            token);
    }

    /// <summary>The name is in the instance, in its row for lists, and in its jobs' rows.</summary>
    public async Task<StoredInstance> RenameAsync(Guid id, string name, CancellationToken token)
    {
        await using (V2GContext context = database.Open())
        {
            IQueryable<InstanceRow> own = context.Instances.Where(row => row.Id == id);
            byte[] stored = await own.Select(row => row.Body).SingleOrDefaultAsync(token)
                ?? throw RefusalException.NotFound("instance", id);
            byte[] body = Packing.Pack(Packing.Unpack<Instance>(stored) with { Name = name });
            await using IDbContextTransaction transaction = await context.Database.BeginTransactionAsync(token);
            await context.Jobs.Where(job => job.InstanceId == id)
                .ExecuteUpdateAsync(set => set.SetProperty(job => job.InstanceName, name), token);
            await own.ExecuteUpdateAsync(set => set.SetProperty(row => row.Name, name).SetProperty(row => row.Body, body), token);
            await transaction.CommitAsync(token);
        }

        return await GetAsync(id, token);
    }

    /// <summary>A worker whose job is gone notices at its next heartbeat and stops.</summary>
    public async Task DeleteAsync(Guid id, bool cascade, CancellationToken token)
    {
        await using V2GContext context = database.Open();
        IQueryable<QuestionRow> questions = context.Questions.Where(question => question.InstanceId == id);
        IQueryable<JobRow> own = context.Jobs.Where(job => job.InstanceId == id || questions.Any(asked => asked.Id == job.QuestionId));
        List<Guid> jobs = await own.Select(job => job.Id).ToListAsync(token);
        await using IDbContextTransaction transaction = await context.Database.BeginTransactionAsync(token);
        try
        {
            if (cascade)
            {
                await own.ExecuteDeleteAsync(token);
                await questions.ExecuteDeleteAsync(token);
            }

            if (await context.Instances.Where(row => row.Id == id).ExecuteDeleteAsync(token) == 0)
            {
                throw RefusalException.NotFound("instance", id);
            }

            await transaction.CommitAsync(token);
            database.Topics.Publish(jobs.Select(JobRow.Topic));
        }
        catch (Exception error) when (DatabaseErrors.IsBrokenReference(error))
        {
            throw new RefusalException(
                RefusalKind.Conflict,
                $"Instance {id} has jobs or questions. Delete them first, or add ?cascade=true to delete them with it.");
        }
    }
}
