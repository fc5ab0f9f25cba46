using V2GService.Api.Operations;
using V2GService.Infrastructure;

namespace V2GService.Api.Commands;

/// <summary>The settings of a command that runs by itself: the service's limits, and the whole machine for its one job.</summary>
internal static class CommandSettings
{
    public const string Section = "V2G:Limits:";

    /// <summary>The role, keys and database that the environment may hold for a service are left alone.</summary>
    public static ServiceSettings Read(string[] arguments)
    {
        using ConfigurationManager all = new(), kept = new();
        all.AddJsonFile(Path.Combine(AppContext.BaseDirectory, "appsettings.json"), optional: true)
            .AddEnvironmentVariables()
            .AddCommandLine(arguments);
        kept.AddInMemoryCollection(all.AsEnumerable().Where(each => each.Key.StartsWith(Section, StringComparison.OrdinalIgnoreCase)));
        kept["V2G:Workers"] = "1";
        try
        {
            return SettingsReader.Read(kept).Settings;
        }
        catch (StartupException error)
        {
            throw new InvalidInputException("V2G:Limits", error.Message);
        }
    }
}
