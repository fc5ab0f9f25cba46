namespace V2GService.Service.Tests.Support;

/// <summary>A PostgreSQL server that one test has to itself, and so may stop or freeze.</summary>
internal sealed class Server(string folder, string connection) : IAsyncDisposable
{
    public string Connection => connection;

    public int Port => new Npgsql.NpgsqlConnectionStringBuilder(connection).Port;

    public static async Task<Server> StartAsync() => await InAsync(await ScriptAsync("create"));

    public async Task<Server> StandbyAsync() => await InAsync(await RunAsync("standby"));

    /// <param name="command">One of those of scripts/postgres.sh.</param>
    public Task<string> RunAsync(string command) => ScriptAsync(command, folder);

    public async ValueTask DisposeAsync() => await RunAsync("remove");

    private static async Task<Server> InAsync(string folder) => new(folder, await ScriptAsync("connection", folder));

    private static Task<string> ScriptAsync(params string[] arguments) =>
        Shell.RunAsync(Lots.Root, "bash", ["scripts/postgres.sh", .. arguments]);
}
