namespace V2GService.Service.Tests.Support;

/// <summary>A running service that the tests of one class share. On PostgreSQL, the API and the worker are apart.</summary>
public abstract class Deployment(string kind, params string[] settings) : IAsyncLifetime
{
    public Site Site { get; private set; } = null!;

    public Node Api { get; private set; } = null!;

    public Node Worker { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Site = await Site.CreateAsync(kind);
        Api = await Site.StartAsync([kind == "sqlite" ? "Role=all" : "Role=api", .. settings]);
        Worker = kind == "sqlite" ? Api : await Site.StartAsync("Role=worker");
    }

    public async Task DisposeAsync() => await Site.DisposeAsync();
}

public sealed class OnSqlite() : Deployment("sqlite");

public sealed class OnPostgres() : Deployment("postgres");

/// <summary>Classes that take turns on one deployment, since starting and warming one costs more than their tests.</summary>
[CollectionDefinition(nameof(SharedOnSqlite))]
public sealed class SharedOnSqlite : ICollectionFixture<OnSqlite>;

[CollectionDefinition(nameof(SharedOnPostgres))]
public sealed class SharedOnPostgres : ICollectionFixture<OnPostgres>;

public sealed class WithKeys() : Deployment(
    "sqlite",
    "ApiKeys__0__Key=reader-secret", "ApiKeys__0__Access=read",
    "ApiKeys__1__Key=writer-secret", "ApiKeys__1__Access=write",
    "ApiKeys__2__Key=other-secret", "ApiKeys__2__Access=write",
    "ApiKeys__3__Key=depot-secret", "ApiKeys__3__Access=write", "ApiKeys__3__Sites__0=Depot",
    "Serilog__MinimumLevel__Default=Debug", "CorsOrigins__0=https://grafana.example");
