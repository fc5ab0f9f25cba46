namespace V2GService.Infrastructure.Import.Sheets;

internal sealed record DamagedWorkbook : Obstacle;

internal sealed record InvalidJson(long? Line) : Obstacle;

internal sealed record NoList : Obstacle;

internal sealed record UnevenNem12Day(int Row) : Obstacle;

internal sealed record InvalidXml(int Line) : Obstacle;

internal sealed record XmlTooDeep(int Most) : Obstacle;

internal sealed record NoElectricity : Obstacle;

internal sealed record UnreadablePeriod(string Start, string Resolution) : Obstacle;

internal sealed record TooManyPoints(int Most) : Obstacle;
