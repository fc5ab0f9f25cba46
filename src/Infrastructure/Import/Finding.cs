namespace V2GService.Infrastructure.Import;

/// <summary>What a stage has found, as data. The last stage alone puts findings into words.</summary>
internal abstract record Finding
{
    /// <summary>Null if it concerns no one file.</summary>
    public Upload? File { get; init; }
}

/// <summary>What was read, for a preview and for the default horizon. It is no warning.</summary>
internal abstract record Observation : Finding;

/// <summary>What was chosen, assumed or left out. It becomes a warning.</summary>
internal abstract record Remark : Finding;

/// <summary>Why the import cannot go on. Unless it is a <see cref="Question"/>, the file must change.</summary>
internal abstract record Obstacle : Finding
{
    /// <summary>The file's headings, where they help to see the cause.</summary>
    public string[]? Headings { get; init; }
}

/// <summary>What could not be decided, with the part that settles it.</summary>
internal abstract record Question(string Part) : Obstacle
{
    /// <summary>Where the answer is in the file, the values for the part.</summary>
    public virtual IEnumerable<string> Choices => Part.EndsWith("Column", StringComparison.Ordinal) ? Headings ?? [] : [];
}

internal enum SkipCause
{
    NoTime,
    NoArrival,
    NoDeparture,
    NoDate,
    NoDateOrLength,
    SkippedByClock,
    NoNumber,
    Repeat,
    NoVehicle,
    NoCircuit,
    EndsBeforeStart,
    NoLength,
    NoEnergy,
}

/// <param name="Place">Such as row 7.</param>
/// <param name="Cause">Why.</param>
/// <param name="Seen">The text that could not be read, or the place that it repeats.</param>
internal sealed record RowSkipped(string Place, SkipCause Cause, string Seen) : Remark;

internal sealed record MoreRowsSkipped(int Named) : Remark;
