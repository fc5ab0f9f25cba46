using V2GService.Api.Http;
using V2GService.Infrastructure.Storage;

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

    public static async Task<StoredInstance> RenameAsync(Guid id, HttpRequest request, InstanceStore instances, CancellationToken token)
    {
        Faults faults = new();
        string name = (await RequestReader.ReadAsync<RenameRequest>(request, faults)).Name;
        faults.Text("name", name, 0, LongestName);
        faults.ThrowIfAny();
        return await instances.RenameAsync(id, name, token);
    }
}
