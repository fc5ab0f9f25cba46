using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace V2GService.Infrastructure.Storage.Migrations.Sqlite
{
    /// <inheritdoc />
    public partial class PlanInForce : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<byte[]>(
                name: "Planned",
                table: "Commitments",
                type: "BLOB",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "Planned",
                table: "Commitments");
        }
    }
}
