using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>One thing wrong with an input.</summary>
/// <param name="Path">Where, such as vehicles[2].arrivalKwh.</param>
/// <param name="Message">The value seen and what is allowed.</param>
public sealed record Fault(string Path, string Message);

/// <summary>An input was refused.</summary>
/// <param name="faults">Everything that is wrong with it.</param>
public sealed class InvalidInputException(ImmutableArray<Fault> faults)
    : Exception(string.Join(" ", faults.Take(5).Select(fault => $"{fault.Path}: {fault.Message}"))
        + (faults.Length > 5 ? $" And {faults.Length - 5} more." : ""))
{
    internal InvalidInputException(string path, string message)
        : this([new Fault(path, message)])
    {
    }

    /// <summary>Everything that is wrong with the input.</summary>
    public ImmutableArray<Fault> Faults { get; } = faults;
}
