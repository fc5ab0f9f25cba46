namespace V2GService.Optimization.Live.Planning;

/// <summary>The periods of one plan, with their prices. The first is the one under way, and is planned as if it began now.</summary>
internal sealed class PlanFrame
{
    /// <summary>What a stationary battery holds at the end is worth the price that this share of the periods is below.</summary>
    private const double CheapShare = 0.1;

    private readonly TimeSpan _period;

    public PlanFrame(SiteCalendar calendar, SiteState state)
    {
        (Site, Now, _period) = (calendar.Site, state.Now!.Value, calendar.Period);
        (Start, Periods) = (calendar.PeriodStart(Now), (int)(TimeSpan.FromHours(Site.HorizonHours) / _period));
        Prices = [.. Enumerable.Range(0, Periods).Select(t => calendar.PricesAt(StartOf(t), state.Prices))];
        CheapPrice = Prices.Select(price => price.Import).Order().ElementAt((int)(CheapShare * Periods));
    }

    public LiveSite Site { get; }

    public DateTimeOffset Now { get; }

    public DateTimeOffset Start { get; }

    public DateTimeOffset End => StartOf(Periods);

    public int Periods { get; }

    public double PeriodHours => _period.TotalHours;

    public (double Import, double Export)[] Prices { get; }

    public double CheapPrice { get; }

    public double UnservedPrice => Site.UnservedPricePerKwh;

    public DateTimeOffset StartOf(int period) => Start + (period * _period);

    public double HoursUntilMiddleOf(int period) => (StartOf(period) + (_period / 2) - Now).TotalHours;

    /// <summary>How many periods begin within some hours from now; at least one.</summary>
    public int PeriodsWithin(double hours) => (int)Math.Clamp(Math.Round(((Now - Start).TotalHours + hours) / PeriodHours), 1, Periods);
}
