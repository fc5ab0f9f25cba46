using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace V2GService.Infrastructure.Storage.Migrations.Sqlite
{
    /// <inheritdoc />
    public partial class Successor : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<Guid>(
                name: "SuccessorId",
                table: "Jobs",
                type: "TEXT",
                nullable: true);

            // Links the re-plans that are already stored.
            migrationBuilder.Sql("""
                UPDATE "Jobs" SET "SuccessorId" = newest."Id", "Revision" = "Jobs"."Revision" + 1
                FROM (
                    SELECT "Id", "ParentId", row_number() OVER (PARTITION BY "ParentId" ORDER BY "Number" DESC) AS place
                    FROM "Jobs" WHERE "ParentId" IS NOT NULL AND "Status" = 'Succeeded') AS newest
                WHERE newest."ParentId" = "Jobs"."Id" AND newest.place = 1;
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "SuccessorId",
                table: "Jobs");
        }
    }
}
