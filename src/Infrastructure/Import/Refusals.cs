namespace V2GService.Infrastructure.Import;

/// <summary>Ends the reading of a file, with all that stands in its way.</summary>
internal sealed class ObstacleException(params Obstacle[] obstacles) : Exception
{
    public Obstacle[] Obstacles => obstacles;
}

/// <summary>Lets reading go on past a refusal, so that one answer lists all that is needed.</summary>
internal sealed class Refusals
{
    private readonly List<Obstacle> _found = [];

    public IReadOnlyList<Obstacle> Found => _found;

    public bool Names(string part) => _found.OfType<Question>().Any(question => question.Part == part);

    public void Add(ObstacleException refusal) => _found.AddRange(refusal.Obstacles);

    /// <summary>The default if the step is refused.</summary>
    public T? Attempt<T>(Func<T?> step)
    {
        try
        {
            return step();
        }
        catch (ObstacleException refusal)
        {
            Add(refusal);
            return default;
        }
    }

    public void ThrowIfAny()
    {
        if (_found.Count > 0)
        {
            throw new ObstacleException([.. _found]);
        }
    }
}
