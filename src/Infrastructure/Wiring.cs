using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Questions;
using V2GService.Infrastructure.Sites;
using V2GService.Infrastructure.Storage;
using V2GService.Infrastructure.Studies;
using V2GService.Infrastructure.Webhooks;

namespace V2GService.Infrastructure;

internal static class Wiring
{
    public static IServiceCollection AddInfrastructure(this IServiceCollection services, ServiceSettings settings, string? postgres)
    {
        services
            .AddSingleton(settings)
            .AddSingleton<Database>(provider => postgres is null
                ? new SqliteDatabase(settings.DataDirectory)
                : new PostgresDatabase(postgres, provider.GetRequiredService<ILogger<PostgresDatabase>>()))
            .AddSingleton(provider => provider.GetRequiredService<Database>().Topics)
            .AddSingleton<DatabaseWatch>()
            .AddSingleton<InstanceStore>()
            .AddSingleton<ResultStore>()
            .AddSingleton<JobStore>()
            .AddSingleton<JobQueue>()
            .AddSingleton<JobIntake>()
            .AddSingleton<Replanner>()
            .AddSingleton<StudyStore>()
            .AddSingleton<QuestionStore>()
            .AddSingleton<SiteStore>()
            .AddSingleton<SitePast>()
            .AddSingleton<PlanQueue>()
            .AddSingleton<SiteUpdates>()
            .AddSingleton<JobSweeper>()
            .AddHostedService(provider => provider.GetRequiredService<JobSweeper>());
        if (settings.Role != Role.Api)
        {
            services.AddSingleton<PlanRunner>();
            services.AddSingleton<JobRunner>().AddSingleton<GuestRunner>().AddHostedService<WorkerHost>();
        }

        if (settings.Webhooks.AllowedHosts.Count > 0)
        {
            services.AddHostedService<WebhookSender>();
        }

        if (settings.RetentionDays is { } days)
        {
            services.AddHostedService(provider => ActivatorUtilities.CreateInstance<Retention>(provider, days));
        }

        return services;
    }
}
