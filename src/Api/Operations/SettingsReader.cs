using V2GService.Infrastructure;

namespace V2GService.Api.Operations;

/// <summary>Reads the settings, and refuses to start on any that is mistyped or out of range.</summary>
internal static class SettingsReader
{
    public static (ServiceSettings Settings, string? Postgres) Read(IConfiguration configuration)
    {
        string? postgres = configuration.GetConnectionString("Postgres") is { } given && !string.IsNullOrWhiteSpace(given) ? given : null;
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
                ? "Each API key needs V2G__ApiKeys__n__Key, and V2G__ApiKeys__n__Access set to read or write."
                : $"A V2G__ setting is mistyped. {cause}");
        }

        string[] problems = [.. settings.Problems(postgres is not null)];
        return problems.Length == 0 ? (settings, postgres) : throw new StartupException(string.Join(" ", problems));
    }

    private static Exception Innermost(Exception error) =>
        error.InnerException is InvalidOperationException inner ? Innermost(inner) : error;
}
