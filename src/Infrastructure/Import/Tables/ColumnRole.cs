namespace V2GService.Infrastructure.Import.Tables;

/// <summary>What a column is for, and how its heading shows that.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Part">The part that names the column outright.</param>
/// <param name="Rank">How well a heading fits, lower being better; null if it does not.</param>
internal sealed record ColumnRole(string Name, string Part, Func<Heading, int?> Rank)
{
    /// <summary>Whether the column holds a value for each time.</summary>
    public bool IsSeries { get; init; }
}
