namespace V2GService.Optimization.Live.Backtests;

/// <summary>The live controller as a service runs it, with each plan waited for and everything kept in memory.</summary>
internal sealed class LiveRun(SiteController controller, PastSplit split, CancellationToken token)
{
    private readonly List<MeteredPeriod> _periods = [.. split.History.Periods];
    private readonly List<PastSession> _sessions = [.. split.History.Sessions];
    private SiteState _state = new();
    private SiteOutlook? _outlook;
    private SitePlan? _plan;

    public int Plans { get; private set; }

    public int Failures { get; private set; }

    public SiteState Step(SiteNews news)
    {
        token.ThrowIfCancellationRequested();
        bool isNewPeriod = _plan?.PeriodAt(news.Now) != 0;
        SiteStep step = controller.Step(_state, news with { Prices = isNewPeriod ? split.PricesFrom(news.Now) : null }, _plan);
        _periods.AddRange(step.Ended.Periods);
        _sessions.AddRange(step.Ended.Sessions);
        _state = step.State;
        try
        {
            if (SiteController.IsPlanDue(_state, _plan))
            {
                _outlook = controller.Learn(() => new SiteHistory([.. _periods], [.. _sessions]), _state, _outlook, token);
                _plan = controller.Plan(_state, _outlook, token);
                (_state, Plans) = (controller.Follow(_state, _plan).State, Plans + 1);
            }
        }
        catch (SweepException)
        {
            Failures++;
        }

        return _state;
    }
}
