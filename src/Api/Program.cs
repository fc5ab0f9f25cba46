using V2GService.Api;
using V2GService.Infrastructure;

try
{
    await using WebApplication app = ServiceHost.Build(args);
    await ServiceHost.StartAsync(app);
    await app.WaitForShutdownAsync();
    return 0;
}
catch (StartupException error)
{
    await Console.Error.WriteLineAsync($"V2GService cannot start. {error.Message}");
    return 1;
}
