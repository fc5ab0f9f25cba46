using System.Globalization;
using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;

namespace V2GService.Infrastructure.Storage;

/// <summary>Part of a list, newest first.</summary>
/// <param name="Items">The entries.</param>
/// <param name="Next">Pass it as cursor to get the entries after these. Null at the end.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next);

/// <summary>Which part of a list to read. Paging by key keeps every page as quick as the first.</summary>
internal readonly record struct PageRequest(long Before, int Limit)
{
    public async Task<Page<TItem>> ReadAsync<TRow, TPart, TItem>(
        IQueryable<TRow> rows,
        Expression<Func<TRow, TPart>> columns,
        Func<TPart, long> number,
        Func<TPart, TItem> item,
        CancellationToken token)
        where TRow : ListedRow
    {
        (long before, int limit) = this;
        IQueryable<TRow> newestFirst = rows.Where(row => row.Number < before).OrderByDescending(row => row.Number);
        List<TPart> found = await newestFirst.Take(limit + 1).Select(columns).ToListAsync(token);
        string? next = found.Count > limit ? number(found[limit - 1]).ToString(CultureInfo.InvariantCulture) : null;
        return new Page<TItem>([.. found.Take(limit).Select(item)], next);
    }
}
