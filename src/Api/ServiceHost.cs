using Microsoft.AspNetCore.ResponseCompression;
using V2GService.Api.Docs;
using V2GService.Api.Http;
using V2GService.Api.Instances;
using V2GService.Api.Jobs;
using V2GService.Api.Operations;
using V2GService.Api.Questions;
using V2GService.Api.Results;
using V2GService.Api.Security;
using V2GService.Api.Sites;
using V2GService.Api.Studies;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Sites;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api;

/// <summary>Wires the service together. A worker node serves only its health and metrics.</summary>
internal static class ServiceHost
{
    /// <summary>Longer than workers get to hand their jobs back, and within the ten seconds that Docker waits.</summary>
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(7);

    /// <summary>Serves until the process is told to stop.</summary>
    public static async Task RunAsync(string[] args)
    {
        await using WebApplication app = Build(args);
        await StartAsync(app);
        await app.WaitForShutdownAsync();
    }

    public static WebApplication Build(string[] args)
    {
        // The content root is beside the program, so that it runs from any folder; nothing there changes while it runs.
        WebApplicationBuilder builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            Args = ["--hostBuilder:reloadConfigOnChange=false", .. args],
            ContentRootPath = AppContext.BaseDirectory,
            ApplicationName = typeof(ServiceHost).Assembly.GetName().Name,
        });
        (ServiceSettings settings, string? postgres) = SettingsReader.Read(builder.Configuration);
        builder.Listen(settings);
        builder.AddLogs(settings);
        builder.AddTraces();
        builder.Services
            .AddSingleton(TimeProvider.System)
            .AddInfrastructure(settings, postgres)
            .AddAccessControl(settings)
            .AddSingleton<RequestReader>()
            .AddProblemDetails()
            .AddApiDocs()
            .AddDashboard()
            .AddResponseCompression(options =>
            {
                options.EnableForHttps = true;
                options.MimeTypes = [.. ResponseCompressionDefaults.MimeTypes, "text/csv", "image/svg+xml"];
            })
            .ConfigureHttpJsonOptions(options => Json.Configure(options.SerializerOptions))
            .Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true)
            .Configure<HostOptions>(options => options.ShutdownTimeout = ShutdownTimeout);
        if (settings.WarmUp)
        {
            builder.Services.AddSingleton<WarmUp>()
                .AddSingleton<IStartupFilter>(provider => provider.GetRequiredService<WarmUp>())
                .AddHostedService(provider => provider.GetRequiredService<WarmUp>());
        }

        WebApplication app = builder.Build();
        app.UseResponseCompression();
        app.UseProblems();
        app.UseBrowserRules(settings);
        if (settings.Role != Role.Worker)
        {
            // These serve fixed files, and are open because they come before access control.
            app.UseWebPage();
            app.UseApiDocs();
        }

        app.UseAccessControl(settings);
        app.MapOperations();
        if (settings.Role != Role.Worker)
        {
            RouteGroupBuilder api = app.MapGroup("/api/v1");
            if (postgres is not null)
            {
                api.AddEndpointFilter<OutageGuard>();
            }

            api.MapInstances();
            api.MapJobs();
            api.MapResults();
            api.MapStudies();
            api.MapQuestions();
            api.MapSites();
        }

        return app;
    }

    public static async Task StartAsync(WebApplication app)
    {
        Database database = app.Services.GetRequiredService<Database>();
        await database.PrepareAsync(CancellationToken.None);
        if (!database.IsShared)
        {
            await app.Services.GetRequiredService<JobSweeper>().RecoverAsync(CancellationToken.None);
            await app.Services.GetRequiredService<PlanQueue>().RecoverAsync(CancellationToken.None);
        }

        ServiceSettings settings = app.Services.GetRequiredService<ServiceSettings>();
        if (settings.Role != Role.Worker)
        {
            app.UseDashboard(database);
        }

        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is IOException or FormatException or System.Net.Sockets.SocketException)
        {
            throw new StartupException($"{error.Message} Choose another address with --urls http://127.0.0.1:5081.", error);
        }

        string url = app.Urls.First();
        if (settings.Role == Role.Worker)
        {
            app.Logger.WorkerReady(url, settings.Workers, database.Description);
        }
        else
        {
            app.Logger.Ready(url, database.Description);
        }
    }
}
