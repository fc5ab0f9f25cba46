namespace V2GService.Service.Tests.Support;

/// <summary>A running service that the tests of one class share. On PostgreSQL, the API and the worker are apart.</summary>
public abstract class Deployment(string kind) : IAsyncLifetime
{
    public Site Site { get; private set; } = null!;

    public Node Api { get; private set; } = null!;

    public Node Worker { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Site = await Site.CreateAsync(kind);
        Api = await Site.StartAsync(kind == "sqlite" ? "Role=all" : "Role=api");
        Worker = kind == "sqlite" ? Api : await Site.StartAsync("Role=worker");
    }

    public async Task DisposeAsync() => await Site.DisposeAsync();
}

public sealed class OnSqlite() : Deployment("sqlite");

public sealed class OnPostgres() : Deployment("postgres");
