namespace V2GService.Domain;

/// <summary>A warning, or the reason why a job failed.</summary>
/// <param name="Code">A stable camelCase code, such as timeLimit or gapFilled. New codes may appear.</param>
/// <param name="Message">What happened, in plain words.</param>
/// <param name="Path">The field or file that it concerns, if any.</param>
public sealed record Notice(string Code, string Message, string? Path = null);
