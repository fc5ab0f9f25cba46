using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace V2GService.Infrastructure.Storage.Migrations.Sqlite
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
                    Number = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    Name = table.Column<string>(type: "TEXT", nullable: false),
                    Settings = table.Column<byte[]>(type: "BLOB", nullable: false),
                    SettingsRevision = table.Column<int>(type: "INTEGER", nullable: false),
                    State = table.Column<byte[]>(type: "BLOB", nullable: false),
                    Revision = table.Column<long>(type: "INTEGER", nullable: false),
                    Updates = table.Column<long>(type: "INTEGER", nullable: false),
                    Fallbacks = table.Column<long>(type: "INTEGER", nullable: false),
                    Plan = table.Column<byte[]>(type: "BLOB", nullable: true),
                    PlannedBy = table.Column<Guid>(type: "TEXT", nullable: true),
                    PlannedAt = table.Column<DateTime>(type: "TEXT", nullable: true),
                    PlanFailure = table.Column<string>(type: "TEXT", nullable: true),
                    PlanJobId = table.Column<Guid>(type: "TEXT", nullable: true),
                    PlanQueuedAt = table.Column<DateTime>(type: "TEXT", nullable: true),
                    PlanHolder = table.Column<Guid>(type: "TEXT", nullable: true),
                    PlanLeaseUntil = table.Column<DateTime>(type: "TEXT", nullable: true),
                    Id = table.Column<Guid>(type: "TEXT", nullable: false),
                    CreatedAt = table.Column<DateTime>(type: "TEXT", nullable: false),
                    CallbackUrl = table.Column<string>(type: "TEXT", nullable: true),
                    CallbackAttempts = table.Column<int>(type: "INTEGER", nullable: false),
                    CallbackDelivered = table.Column<bool>(type: "INTEGER", nullable: false),
                    CallbackDueAt = table.Column<DateTime>(type: "TEXT", nullable: true)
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
                    SiteId = table.Column<Guid>(type: "TEXT", nullable: false),
                    Body = table.Column<byte[]>(type: "BLOB", nullable: false)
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
                    SiteId = table.Column<Guid>(type: "TEXT", nullable: false),
                    Start = table.Column<DateTime>(type: "TEXT", nullable: false),
                    NetKw = table.Column<double>(type: "REAL", nullable: true),
                    VehiclesKw = table.Column<double>(type: "REAL", nullable: false),
                    ImportPricePerKwh = table.Column<double>(type: "REAL", nullable: false),
                    ExportPricePerKwh = table.Column<double>(type: "REAL", nullable: false)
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
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    SiteId = table.Column<Guid>(type: "TEXT", nullable: false),
                    Departure = table.Column<DateTime>(type: "TEXT", nullable: false),
                    Body = table.Column<string>(type: "TEXT", nullable: false)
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
