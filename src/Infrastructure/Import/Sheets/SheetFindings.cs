namespace V2GService.Infrastructure.Import.Sheets;

internal sealed record DamagedWorkbook : Obstacle;

internal sealed record InvalidJson(long? Line) : Obstacle;

internal sealed record NoList : Obstacle;

internal sealed record UnevenNem12Day(int Row) : Obstacle;
