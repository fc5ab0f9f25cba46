using System.Collections.Immutable;
using V2GService.Optimization.Live;
using V2GService.Optimization.Live.Dispatch;
using V2GService.Optimization.Live.Planning;

namespace V2GService.Optimization;

/// <summary>What one update leads to.</summary>
/// <param name="State">To be passed to the next update.</param>
/// <param name="Orders">What the chargers are to do now.</param>
/// <param name="Ended">The periods and stays that have ended since the last update. Add them to the site's history.</param>
public sealed record SiteStep(SiteState State, SiteOrders Orders, SiteHistory Ended);

/// <summary>
/// Runs a live site. It keeps nothing and reads no clock: state and news go in, and state and set-points come out. <see cref="Step"/>
/// needs no solver. <see cref="Plan"/> does, and may run elsewhere and later.
/// </summary>
public sealed class SiteController
{
    /// <summary>Vehicles that come in a rush are planned together. Meanwhile they are served as newcomers.</summary>
    private static readonly TimeSpan BetweenPlans = TimeSpan.FromMinutes(5);

    /// <summary>Checks a site.</summary>
    /// <param name="site">The site.</param>
    /// <exception cref="InvalidInputException">Lists every fault.</exception>
    public SiteController(LiveSite site)
    {
        Faults faults = new();
        LiveRules.Check(site, faults);
        faults.ThrowIfAny();
        Calendar = new SiteCalendar(site);
    }

    private SiteController(SiteCalendar calendar) => Calendar = calendar;

    internal SiteCalendar Calendar { get; }

    /// <summary>Takes in what is true now, and gives the set-points.</summary>
    /// <param name="state">That of the last step, or a new one.</param>
    /// <param name="news">What is true now.</param>
    /// <param name="plan">The latest plan, if there is any.</param>
    /// <exception cref="InvalidInputException">The news has faults, or is older than the last.</exception>
    public SiteStep Step(SiteState state, SiteNews news, SitePlan? plan)
    {
        Faults faults = new();
        LiveRules.Check(news, Calendar.Site, faults);
        faults.Require(!(news.Now < state.Now), "now", $"{Faults.Show(news.Now)} is not allowed: it is before the last update.");
        faults.ThrowIfAny();

        List<Notice> warnings = [];
        FleetTracker fleet = new(Calendar.Site, state, news, warnings);
        Metering meter = new(Calendar, warnings);
        state = WithTerms(meter.Advance(state, news, fleet), news) with { Vehicles = fleet.Vehicles, Evses = fleet.Evses };
        state = fleet.HasNews ? state with { News = state.News with { Fleet = state.News.Fleet + 1 } } : state;
        return Order(state, plan, warnings) with { Ended = new SiteHistory(meter.Ended, fleet.Sessions) };
    }

    /// <summary>Whether a new plan is wanted: at each period, and on news that matters.</summary>
    /// <param name="state">That of the last step.</param>
    /// <param name="plan">The latest plan, if there is any.</param>
    public static bool IsPlanDue(SiteState state, SitePlan? plan) => state.Now is { } now && (plan?.PeriodAt(now) != 0
        || plan.Knows.Terms != state.News.Terms
        || (plan.Knows.Fleet != state.News.Fleet && (now - plan.MadeAt >= BetweenPlans || now == plan.MadeAt)));

    /// <summary>Learns what a day is likely to bring. Call it before each plan.</summary>
    /// <param name="history">Reads the site's past. The last five weeks are enough. It is not called where nothing is to be learnt.</param>
    /// <param name="state">That of the last step.</param>
    /// <param name="earlier">The last result, if it is at hand. It saves time, and changes nothing.</param>
    /// <param name="token">Stops it.</param>
    public SiteOutlook Learn(Func<SiteHistory> history, SiteState state, SiteOutlook? earlier = null, CancellationToken token = default) =>
        earlier?.Serves(Calendar, state) == true ? earlier : new SiteOutlook(Calendar, history(), state, earlier, token);

    /// <summary>Plans the hours ahead.</summary>
    /// <param name="state">That of the last step.</param>
    /// <param name="outlook">That of the day.</param>
    /// <param name="token">Stops it.</param>
    /// <exception cref="SweepException">No solver found a valid plan. The set-points go on without.</exception>
    public SitePlan Plan(SiteState state, SiteOutlook outlook, CancellationToken token = default) =>
        new SitePlanner(Calendar, state, outlook, token).Plan();

    /// <summary>Gives the set-points of the last step again, under a plan that has been made since.</summary>
    /// <param name="state">That of the last step.</param>
    /// <param name="plan">The new plan.</param>
    public SiteStep Follow(SiteState state, SitePlan plan) =>
        Order(state, plan, [.. (state.Orders?.Warnings ?? []).Where(warning => warning.Path is not null)]);

    /// <summary>The site as of its last update. Null before the first.</summary>
    /// <param name="state">That of the last step.</param>
    /// <param name="plan">The latest plan, if there is any.</param>
    public SiteStatus? StatusOf(SiteState state, SitePlan? plan) => StatusReader.Of(Calendar, state, plan);

    /// <summary>Takes a site over from its earlier settings. Drop the plan and the outlook that were made under those.</summary>
    /// <param name="before">The controller so far.</param>
    /// <param name="state">That of its last step.</param>
    /// <param name="history">This month's past, from which a new demand charge gets its peak.</param>
    /// <exception cref="InvalidInputException">The clock or the periods differ, or a vehicle that is there no longer fits.</exception>
    public SiteState TakeOver(SiteController before, SiteState state, SiteHistory history) =>
        SiteChange.Carry(before.Calendar, Calendar, state, history);

    /// <summary>For a site that has been checked before.</summary>
    internal static SiteController Of(LiveSite site) => new(new SiteCalendar(site));

    /// <summary>What is sent replaces what was kept, and what is over goes.</summary>
    private static SiteState WithTerms(SiteState state, SiteNews news)
    {
        bool hasNews = false;
        ImmutableArray<T> Kept<T>(ImmutableArray<T> old, ImmutableArray<T>? sent, Func<T, DateTimeOffset> end, Func<T, T> plain)
        {
            ImmutableArray<T> kept = (sent ?? old).RemoveAll(each => end(each) <= news.Now);
            hasNews |= sent is not null && !kept.Select(plain).SequenceEqual(old.Where(each => end(each) > news.Now).Select(plain));
            return kept;
        }

        return state with
        {
            Prices = Kept(state.Prices, news.Prices, span => span.End + TimeSpan.FromHours(1), span => span),
            TimedLimits = Kept(state.TimedLimits, news.TimedLimits, limit => limit.End, limit => limit),
            Forecast = Kept(state.Forecast, news.Forecast, span => span.End, span => span),
            ExpectedVehicles = Kept(
                state.ExpectedVehicles, news.ExpectedVehicles, each => each.Arrival, each => each with { Trips = null, Lines = null }),
            News = hasNews ? state.News with { Terms = state.News.Terms + 1 } : state.News,
        };
    }

    private SiteStep Order(SiteState state, SitePlan? plan, List<Notice> warnings)
    {
        SiteOrders orders = new Dispatcher(Calendar, state, plan, warnings).Orders();
        return new SiteStep(state with { Orders = orders, Vehicles = FleetTracker.Offered(state, orders) }, orders, SiteHistory.Empty);
    }
}
