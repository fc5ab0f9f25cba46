using Microsoft.Data.Sqlite;
using V2GService.Infrastructure.Storage;

namespace V2GService.Service.Tests;

public class DatabaseErrorsTests
{
    [Theory]
    [InlineData("PRAGMA max_page_count = 1", "CREATE TABLE lots (name)", true)]
    [InlineData("PRAGMA query_only = ON", "CREATE TABLE lots (name)", true)]
    [InlineData("CREATE TABLE lots (name NOT NULL)", "INSERT INTO lots VALUES (NULL)", false)]
    public void A_full_or_read_only_SQLite_database_is_an_outage_and_a_bad_row_is_not(string setUp, string sql, bool outage)
    {
        using SqliteConnection connection = new("Data Source=:memory:");
        connection.Open();
        using SqliteCommand first = new(setUp, connection), command = new(sql, connection);
        first.ExecuteNonQuery();

        SqliteException error = Assert.Throws<SqliteException>(() => command.ExecuteNonQuery());

        Assert.Equal(outage, DatabaseErrors.IsOutage(error));
    }
}
