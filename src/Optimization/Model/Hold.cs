namespace V2GService.Optimization.Model;

/// <summary>Periods in each of which the mean net load is kept on one side of a level: Sign × load ≤ Sign × level.</summary>
/// <param name="First">The first period.</param>
/// <param name="End">One past the last.</param>
/// <param name="Sign">+1 for at or under the level, −1 for at or over it.</param>
internal sealed record Hold(int First, int End, int Sign)
{
    public IEnumerable<int> Periods => Enumerable.Range(First, End - First);

    /// <summary>The furthest level that a schedule holds, from its powers alone.</summary>
    public double LevelOf(Lot lot, Schedule schedule) => Sign * ScheduleMetrics.NetLoadKw(lot, schedule)[First..End].Max(kw => Sign * kw);

    /// <summary>The problem with one more row for each period in which the vehicles could pass a level.</summary>
    public Problem At(double levelKw, Problem problem)
    {
        SharedRows shared = problem.Shared;
        SharedRow RowOf(int t) => new(
            LimitTree.Site, shared.Groups.Length, t, t, Sign, Sign * (levelKw - problem.LoadKw[t]),
            Math.Max(problem.DrawKw[t], problem.FeedKw[t]))
        { IsHold = true };
        bool CanBind(SharedRow row) => row.ReachKw > 0 && (Sign > 0 ? problem.DrawKw : problem.FeedKw)[row.Period] > row.Kw;

        (int Index, SharedRow Row)[] added = [.. Periods.Select(RowOf).Where(CanBind).Select((row, k) => (shared.Rows.Length + k, row))];
        RowSpan[][] spans = [.. shared.Spans];
        foreach (Visit visit in problem.Visits)
        {
            IEnumerable<RowSpan> own = added.Select(each => new RowSpan(each.Row.Period - visit.First, each.Index, each.Index + 1, Sign))
                .Where(span => span.Period >= 0 && span.Period < visit.Periods)
                .Where(span => visit.MostGain[span.Period] + visit.MostLoss[span.Period] > 0);
            spans[visit.Index] = [.. spans[visit.Index].Concat(own).OrderBy(span => span.Period)];
        }

        return problem.With(new SharedRows(
            [.. shared.Groups, new VehicleGroup(0, First, End, []) { IsWeighted = true }],
            [.. shared.Rows, .. added.Select(each => each.Row)],
            [.. shared.Bundles, .. added.Select(each => (each.Index, each.Index + 1))],
            shared.GroupOf,
            spans));
    }
}
