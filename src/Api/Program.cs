using V2GService.Api;
using V2GService.Api.Commands;

return await CommandLine.RunAsync(args, ServiceHost.RunAsync);
