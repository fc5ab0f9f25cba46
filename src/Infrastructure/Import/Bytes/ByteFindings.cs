namespace V2GService.Infrastructure.Import.Bytes;

internal sealed record EncodingGuessed(string Name) : Remark;

internal sealed record DamagedArchive : Obstacle;

internal sealed record SeveralFiles(string[] Names) : Obstacle;

internal sealed record NotText : Obstacle;
