using System.Data.Common;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace V2GService.Service.Tests.Support;

/// <summary>One empty database, of either kind, and the nodes that a test starts on it.</summary>
public sealed class Site : IAsyncDisposable
{
    /// <summary>Tells the sessions of <see cref="SqlAsync"/> from a node's.</summary>
    public const string ApplicationName = "tests";

    /// <summary>Most nodes live for seconds, and would spend a quarter of their time on optimising code that they hardly run.</summary>
    private const string RecompileLate = "DOTNET_TC_CallCountThreshold=0x1000";

    private readonly List<Node> _nodes = [];

    private Site(string? postgres) => Postgres = postgres;

    /// <summary>A run of all tests uses the program as it is shipped, which starts faster than the plain build.</summary>
    public static string Program
    {
        get
        {
            const string Name = "V2GService.Api.dll";
            if (Shell.Setting("V2G_TEST_PROGRAM") == "built")
            {
                return Path.Combine(Lots.Root, "src", "Api", "bin", "Release", "net10.0", Name);
            }

            Shipment.UntilPublishedAsync().GetAwaiter().GetResult();
            return Path.Combine(Shipment.Published, Name);
        }
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("v2g-test-").FullName;

    public string? Postgres { get; }

    public static async Task<Site> CreateAsync(string kind)
    {
        if (kind == "sqlite")
        {
            return new Site(null);
        }

        (string server, string name) = (await PostgresAsync("connection"), $"test_{Guid.NewGuid():N}");
        await using NpgsqlConnection connection = new($"{server};Database=postgres;Pooling=false");
        await connection.OpenAsync();
        await using NpgsqlCommand create = new($"CREATE DATABASE {name}", connection);
        await create.ExecuteNonQueryAsync();
        return new Site($"{server};Database={name}");
    }

    /// <summary>A database that the first node creates, on a server of the test's own.</summary>
    public static Site On(string connection) => new(connection + ";Database=v2g");

    public static Task<string> PostgresAsync(string command) =>
        Shell.RunAsync(Lots.Root, "bash", "scripts/postgres.sh", command, Shell.Setting("V2G_TEST_POSTGRES"));

    /// <param name="settings">Each NAME=value, with the V2G__ left off our own.</param>
    public Node Launch(params string[] settings) => LaunchProgram(["dotnet", Program], settings);

    public Node LaunchProgram(string[] command, params string[] settings)
    {
        Node node = new(
            command,
            Folder,
            [
                $"DataDirectory={Folder}",
                $"ConnectionStrings__Postgres={Postgres}",
                "ASPNETCORE_URLS=http://127.0.0.1:0",
                "Workers=1",
                "WarmUp=false",
                RecompileLate,
                .. settings,
            ]);
        _nodes.Add(node);
        return node;
    }

    public Task<Node> StartAsync(params string[] settings) => Launch(settings).ReadyAsync();

    /// <summary>Returns the first column of the first row.</summary>
    public async Task<object?> SqlAsync(string sql)
    {
        await using DbConnection connection = Postgres is null
            ? new SqliteConnection($"Data Source={Folder}/v2g.db;Pooling=false")
            : new NpgsqlConnection($"{Postgres};Pooling=false;Application Name={ApplicationName}");
        await connection.OpenAsync();
        await using DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return await command.ExecuteScalarAsync();
    }

    public async Task<long> CountAsync(string table) => (long)(await SqlAsync($"SELECT COUNT(*) FROM \"{table}\""))!;

    public ValueTask DisposeAsync()
    {
        _nodes.ForEach(node => node.Dispose());
        Directory.Delete(Folder, recursive: true);
        return ValueTask.CompletedTask;
    }
}
