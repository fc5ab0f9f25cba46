using Microsoft.EntityFrameworkCore;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Storage;
using IDbContextTransaction = Microsoft.EntityFrameworkCore.Storage.IDbContextTransaction;

namespace V2GService.Api.Instances;

/// <summary>The one thing about a stored instance that can change. No result depends on it.</summary>
internal sealed record RenameRequest
{
    /// <summary>The new label.</summary>
    public required string Name { get; init; }
}

internal static class Renaming
{
    /// <summary>An instance's own limit.</summary>
    private const int LongestName = 200;

    /// <summary>The name is in the instance, in its row for lists, and in its jobs' rows.</summary>
    public static async Task<StoredInstance> RenameAsync(
        Guid id, HttpRequest request, InstanceStore instances, Database database, CancellationToken token)
    {
        Faults faults = new();
        string name = (await RequestReader.ReadAsync<RenameRequest>(request, faults)).Name;
        faults.Text("name", name, 0, LongestName);
        faults.ThrowIfAny();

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

        return await instances.GetAsync(id, token);
    }
}
