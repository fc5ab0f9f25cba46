namespace V2GService.Optimization.Sweep;

/// <summary>One sweep's dealings with a board. What a guest delivers is checked like any other schedule and bound.</summary>
internal sealed class SharedPoints(IPointBoard board, Baseline baseline, Objective objective, Func<Solution> snapshot)
{
    /// <summary>The points whose deliveries were of no use, so that the owner solves them itself.</summary>
    private readonly HashSet<int> _refused = [];

    public bool IsGuest => board.IsGuest;

    public bool TryTake(int index) => _refused.Contains(index) || board.TryTake(index);

    /// <summary>Takes in what has been delivered, and returns the points that need no work here: for now, or for good.</summary>
    public Dictionary<int, bool> DoneElsewhere()
    {
        Dictionary<int, bool> done = [];
        foreach (PointNews news in board.Look())
        {
            if (news.Result is ({ } point, { } schedule) && !Resumption.Adopt(point, schedule, baseline, objective))
            {
                _refused.Add(news.Index);
            }

            if ((news.IsHeld || news.IsDone) && !_refused.Contains(news.Index))
            {
                done[news.Index] = news.IsDone;
            }
        }

        return done;
    }

    public void EndTurn(int index, bool isDone)
    {
        if (board.IsGuest)
        {
            Solution solution = snapshot();
            board.Deliver(solution.Front.Points[index], solution.Schedules[index], isDone);
        }
    }
}
