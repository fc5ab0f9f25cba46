using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace V2GService.Infrastructure.Storage;

/// <summary>The schema. Each provider has a subclass, so that each has its own migrations.</summary>
internal abstract class V2GContext(DbContextOptions options) : DbContext(options)
{
    public DbSet<InstanceRow> Instances => Set<InstanceRow>();

    public DbSet<JobRow> Jobs => Set<JobRow>();

    public DbSet<FrontRow> Fronts => Set<FrontRow>();

    public DbSet<ScheduleRow> Schedules => Set<ScheduleRow>();

    public DbSet<PointRow> Points => Set<PointRow>();

    public DbSet<CommitmentRow> Commitments => Set<CommitmentRow>();

    public DbSet<StudyRow> Studies => Set<StudyRow>();

    public DbSet<QuestionRow> Questions => Set<QuestionRow>();

    public DbSet<SiteRow> Sites => Set<SiteRow>();

    public DbSet<SiteHistoryRow> SiteHistories => Set<SiteHistoryRow>();

    public DbSet<SitePeriodRow> SitePeriods => Set<SitePeriodRow>();

    public DbSet<SiteSessionRow> SiteSessions => Set<SiteSessionRow>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        Listed<SiteRow>(modelBuilder).HasIndex(row => row.CallbackDueAt);
        PartOf<SiteRow, SiteHistoryRow>(modelBuilder, "SiteId").HasKey(row => row.SiteId);
        PartOf<SiteRow, SitePeriodRow>(modelBuilder, "SiteId").HasKey(row => new { row.SiteId, row.Start });
        PartOf<SiteRow, SiteSessionRow>(modelBuilder, "SiteId").HasIndex(row => new { row.SiteId, row.Departure });

        Listed<InstanceRow>(modelBuilder);
        Listed<StudyRow>(modelBuilder);
        EntityTypeBuilder<JobRow> job = Listed<JobRow>(modelBuilder);
        job.Property(row => row.Status).HasConversion<string>();
        job.HasOne<InstanceRow>()
            .WithMany()
            .HasForeignKey(row => row.InstanceId)
            .HasPrincipalKey(row => row.Id)
            .OnDelete(DeleteBehavior.Restrict);
        job.HasOne<StudyRow>().WithMany().HasForeignKey(row => row.StudyId).HasPrincipalKey(row => row.Id).OnDelete(DeleteBehavior.Cascade);
        Listed<QuestionRow>(modelBuilder).HasOne<InstanceRow>()
            .WithMany()
            .HasForeignKey(row => row.InstanceId)
            .HasPrincipalKey(row => row.Id)
            .OnDelete(DeleteBehavior.Restrict);

        // Not a foreign key, which SQLite could add only by rebuilding the table of jobs.
        job.HasIndex(row => row.QuestionId);
        job.HasIndex(row => new { row.Status, row.Number });
        job.HasIndex(row => new { row.InstanceId, row.Number });
        job.HasIndex(row => row.IdempotencyKey).IsUnique();
        job.HasIndex(row => row.CallbackDueAt);
        job.HasIndex(row => row.FinishedAt);

        PartOfJob<FrontRow>(modelBuilder).HasKey(row => row.JobId);
        PartOfJob<ScheduleRow>(modelBuilder).HasKey(row => new { row.JobId, row.Key });
        PartOfJob<PointRow>(modelBuilder).HasKey(row => new { row.JobId, row.Attempt, row.Index });
        PartOfJob<CommitmentRow>(modelBuilder).HasKey(row => row.JobId);
    }

    private static EntityTypeBuilder<T> Listed<T>(ModelBuilder model)
        where T : ListedRow
    {
        model.Entity<T>().HasKey(row => row.Number);
        model.Entity<T>().HasAlternateKey(row => row.Id);
        return model.Entity<T>();
    }

    private static EntityTypeBuilder<T> PartOfJob<T>(ModelBuilder model)
        where T : class => PartOf<JobRow, T>(model, "JobId");

    private static EntityTypeBuilder<T> PartOf<TWhole, T>(ModelBuilder model, string key)
        where TWhole : ListedRow
        where T : class
    {
        model.Entity<T>()
            .HasOne<TWhole>()
            .WithMany()
            .HasForeignKey(key)
            .HasPrincipalKey(row => row.Id)
            .OnDelete(DeleteBehavior.Cascade);
        return model.Entity<T>();
    }
}

internal sealed class SqliteContext(DbContextOptions<SqliteContext> options) : V2GContext(options);

internal sealed class PostgresContext(DbContextOptions<PostgresContext> options) : V2GContext(options);

/// <summary>Lets dotnet-ef add migrations without a database.</summary>
internal sealed class DesignTimeContexts : IDesignTimeDbContextFactory<SqliteContext>, IDesignTimeDbContextFactory<PostgresContext>
{
    SqliteContext IDesignTimeDbContextFactory<SqliteContext>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<SqliteContext>().UseSqlite().Options);

    PostgresContext IDesignTimeDbContextFactory<PostgresContext>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<PostgresContext>().UseNpgsql().Options);
}
