using Microsoft.Data.Sqlite;
using V2GService.Infrastructure.Storage;

namespace V2GService.Service.Tests;

public class DatabaseErrorsTests
{
    [Theory]
    [InlineData("PRAGMA max_page_count = 1; CREATE TABLE lots (name)", true)]
    [InlineData("PRAGMA query_only = ON; CREATE TABLE lots (name)", true)]
    [InlineData("CREATE TABLE lots (name NOT NULL); INSERT INTO lots VALUES (NULL)", false)]
    public async Task A_full_or_read_only_SQLite_file_is_an_outage_and_a_bad_row_is_not(string sql, bool outage)
    {
        await using Site site = await Site.CreateAsync("sqlite");

        SqliteException error = await Assert.ThrowsAsync<SqliteException>(() => site.SqlAsync($"BEGIN; {sql}; SELECT 1"));

        Assert.Equal(outage, DatabaseErrors.IsOutage(error));
    }
}
