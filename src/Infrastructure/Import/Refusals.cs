namespace V2GService.Infrastructure.Import;

/// <summary>Lets reading go on past a refusal, so that one answer lists all that is needed.</summary>
internal sealed class Refusals
{
    private readonly List<Fault> _found = [];

    public IEnumerable<Fault> Found => _found.Distinct();

    public bool Names(string part) => _found.Exists(fault => fault.Path == part);

    public void Add(InvalidInputException refusal) => _found.AddRange(refusal.Faults);

    /// <summary>The default if the step is refused.</summary>
    public T? Attempt<T>(Func<T?> step)
    {
        try
        {
            return step();
        }
        catch (InvalidInputException refusal)
        {
            Add(refusal);
            return default;
        }
    }

    public void ThrowIfAny()
    {
        if (_found.Count > 0)
        {
            throw new InvalidInputException([.. Found]);
        }
    }
}
