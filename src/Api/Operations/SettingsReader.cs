using V2GService.Infrastructure;

namespace V2GService.Api.Operations;

/// <summary>Reads the settings, and refuses to start on any that is mistyped or out of range.</summary>
internal static class SettingsReader
{
    public static (ServiceSettings Settings, string? Postgres) Read(IConfiguration configuration)
    {
        string? postgres = configuration.GetConnectionString("Postgres") is { } given && !string.IsNullOrWhiteSpace(given) ? given : null;
        RequireListsOfSites(configuration.GetSection("V2G:ApiKeys"));
        ServiceSettings settings = new();
        try
        {
            configuration.GetSection("V2G").Bind(settings, options => options.ErrorOnUnknownConfiguration = true);
        }
        catch (InvalidOperationException error)
        {
            // The binder quotes the value that it could not convert, which among the keys may be a key.
            string cause = Innermost(error).Message;
            throw new StartupException(cause.Contains("ApiKey", StringComparison.OrdinalIgnoreCase)
                ? "Each API key needs V2G__ApiKeys__n__Key, and V2G__ApiKeys__n__Access set to read or write. "
                    + "Its only other setting is the list V2G__ApiKeys__n__Sites__m."
                : $"A V2G__ setting is mistyped. {cause}");
        }

        string[] problems = [.. settings.Problems(postgres is not null)];
        return problems.Length == 0 ? (settings, postgres) : throw new StartupException(string.Join(" ", problems));
    }

    /// <summary>The binder would read a single value or an empty list as no list, and so leave the key without any limit.</summary>
    private static void RequireListsOfSites(IConfigurationSection keys)
    {
        IEnumerable<IConfigurationSection> lists = keys.GetChildren().SelectMany(key => key.GetChildren())
            .Where(setting => setting.Key.Equals(nameof(ApiKey.Sites), StringComparison.OrdinalIgnoreCase));
        if (lists.Any(sites => !sites.GetChildren().Any() || sites.GetChildren().Any(site => string.IsNullOrWhiteSpace(site.Value))))
        {
            throw new StartupException(
                "A key's sites are a list: set V2G__ApiKeys__n__Sites__0 to a site's id or name, and count up. None may be blank.");
        }
    }

    private static Exception Innermost(Exception error) =>
        error.InnerException is InvalidOperationException inner ? Innermost(inner) : error;
}
