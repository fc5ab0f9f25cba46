using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace V2GService.Infrastructure.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class Sites : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "Sites",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    Name = table.Column<string>(type: "text", nullable: false),
                    Settings = table.Column<byte[]>(type: "bytea", nullable: false),
                    SettingsRevision = table.Column<int>(type: "integer", nullable: false),
                    State = table.Column<byte[]>(type: "bytea", nullable: false),
                    Revision = table.Column<long>(type: "bigint", nullable: false),
                    Updates = table.Column<long>(type: "bigint", nullable: false),
                    Fallbacks = table.Column<long>(type: "bigint", nullable: false),
                    Plan = table.Column<byte[]>(type: "bytea", nullable: true),
                    PlannedBy = table.Column<Guid>(type: "uuid", nullable: true),
                    PlannedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    PlanFailure = table.Column<string>(type: "text", nullable: true),
                    PlanJobId = table.Column<Guid>(type: "uuid", nullable: true),
                    PlanQueuedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    PlanHolder = table.Column<Guid>(type: "uuid", nullable: true),
                    PlanLeaseUntil = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    Id = table.Column<Guid>(type: "uuid", nullable: false),
                    CreatedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    CallbackUrl = table.Column<string>(type: "text", nullable: true),
                    CallbackAttempts = table.Column<int>(type: "integer", nullable: false),
                    CallbackDelivered = table.Column<bool>(type: "boolean", nullable: false),
                    CallbackDueAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Sites", x => x.Number);
                    table.UniqueConstraint("AK_Sites_Id", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "SiteHistories",
                columns: table => new
                {
                    SiteId = table.Column<Guid>(type: "uuid", nullable: false),
                    Body = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SiteHistories", x => x.SiteId);
                    table.ForeignKey(
                        name: "FK_SiteHistories_Sites_SiteId",
                        column: x => x.SiteId,
                        principalTable: "Sites",
                        principalColumn: "Id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "SitePeriods",
                columns: table => new
                {
                    SiteId = table.Column<Guid>(type: "uuid", nullable: false),
                    Start = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    NetKw = table.Column<double>(type: "double precision", nullable: true),
                    VehiclesKw = table.Column<double>(type: "double precision", nullable: false),
                    ImportPricePerKwh = table.Column<double>(type: "double precision", nullable: false),
                    ExportPricePerKwh = table.Column<double>(type: "double precision", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SitePeriods", x => new { x.SiteId, x.Start });
                    table.ForeignKey(
                        name: "FK_SitePeriods_Sites_SiteId",
                        column: x => x.SiteId,
                        principalTable: "Sites",
                        principalColumn: "Id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "SiteSessions",
                columns: table => new
                {
                    Id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    SiteId = table.Column<Guid>(type: "uuid", nullable: false),
                    Departure = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    Body = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SiteSessions", x => x.Id);
                    table.ForeignKey(
                        name: "FK_SiteSessions_Sites_SiteId",
                        column: x => x.SiteId,
                        principalTable: "Sites",
                        principalColumn: "Id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "IX_Sites_CallbackDueAt",
                table: "Sites",
                column: "CallbackDueAt");

            migrationBuilder.CreateIndex(
                name: "IX_SiteSessions_SiteId_Departure",
                table: "SiteSessions",
                columns: new[] { "SiteId", "Departure" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "SiteHistories");

            migrationBuilder.DropTable(
                name: "SitePeriods");

            migrationBuilder.DropTable(
                name: "SiteSessions");

            migrationBuilder.DropTable(
                name: "Sites");
        }
    }
}
