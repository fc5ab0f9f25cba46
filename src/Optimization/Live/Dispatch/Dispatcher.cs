using static System.FormattableString;

namespace V2GService.Optimization.Live.Dispatch;

/// <summary>
/// Turns the plan into set-points, with no solver. It trims them to the meter, and fills what room is left, the least served first. With
/// no current plan, all get equal shares.
/// </summary>
internal sealed class Dispatcher
{
    /// <summary>With a silent meter the margin grows by the forecast's usual error, and by at least this share of the load.</summary>
    private const double SilentShare = 0.1;

    /// <summary>A battery is given no power that would take it past its band within this time, by which the next update is due.</summary>
    private static readonly TimeSpan UntilNextUpdate = TimeSpan.FromMinutes(5);

    /// <summary>Equal shares are dealt in this many rounds.</summary>
    private const int ShareRounds = 32;

    /// <summary>Set-points are whole watts, and figures that differ by less are the same.</summary>
    private const double Watt = 1e-3;

    /// <summary>Prices that differ by less than this share are the same.</summary>
    private const double PriceShare = 1e-3;

    private readonly SiteCalendar _calendar;
    private readonly SiteState _state;
    private readonly SitePlan? _plan;
    private readonly List<Notice> _warnings;
    private readonly DateTimeOffset _now;
    private readonly Plug[] _plugs;
    private readonly PlannedVehicle?[] _planned;
    private readonly (OrderReason Reason, string? Limit)[] _reasons;
    private readonly Room _room;
    private readonly PeakTarget _target;
    private readonly int? _period;

    /// <summary>The vehicles that are plugged in: by priority, and then the least served first.</summary>
    private readonly int[] _order;

    public Dispatcher(SiteCalendar calendar, SiteState state, SitePlan? plan, List<Notice> warnings)
    {
        (_calendar, _state, _plan, _warnings, _now) = (calendar, state, plan, warnings, state.Now!.Value);
        _period = plan?.PeriodAt(_now);
        _plugs = [.. state.Vehicles.Select(vehicle => new Plug(vehicle, calendar.Site, _now))];
        _planned = state.PartsOf(plan);
        _reasons = Array.ConvertAll(_plugs, plug =>
            (plug.IsAway ? OrderReason.Away : plug.IsServed ? OrderReason.Full : OrderReason.CheaperHour, (string?)null));
        _order = [.. Enumerable.Range(0, _plugs.Length)
            .Where(i => !_plugs[i].IsAway)
            .OrderByDescending(i => _plugs[i].Vehicle.Priority ?? 0)
            .ThenBy(i => _plugs[i].IsStorage)
            .ThenBy(i => _plugs[i].Tracked.DeliveredKwh)];
        (double otherKw, double marginKw) = OtherLoad();
        _room = new Room(calendar.Site, state, _plugs, otherKw, calendar.Site.MarginKw + marginKw);
        _target = PeakTarget.Of(calendar, state, plan);
    }

    public SiteOrders Orders()
    {
        Array.ForEach(_order, i => Feed(i, -PlannedKw(i), OrderReason.Plan));
        HoldSite(extraKw: 0);
        Each(i => _plugs[i].IsBelowReady, i => Raise(i, _plugs[i].ChargeKw, OrderReason.ReadyCharge, double.PositiveInfinity));
        if (_period is null)
        {
            ShareEqually();
        }
        else
        {
            FollowPlan();
        }

        // A car that has stopped may start again. It is offered its least power where nobody else wants that.
        Each(
            i => _plugs[i] is { Tracked.TakesKw: 0, RoomKwh: > 0 } && _room.Kw[i] == 0,
            i => Raise(i, Math.Max(_plugs[i].LeastChargeKw, SilentShare * _plugs[i].RatedKw), OrderReason.Full, _target.MostNetKw));
        WarnOfPlan();
        DateTimeOffset until = _now + _calendar.Period;
        until = _room.NextLimitAfter(_now.AddMinutes(1)) is { } next && next < until ? next : until;
        IEnumerable<PowerOrder> orders = _plugs.Select((plug, i) =>
        {
            (OrderReason reason, string? limit) = plug.IsFull && _room.Kw[i] >= 0 && !plug.IsAway ? (OrderReason.Full, null) : _reasons[i];
            return new PowerOrder(plug.Tracked.Id, Math.Round(_room.Kw[i], 3) + 0.0, reason, limit);
        });
        return new SiteOrders([.. orders], _calendar.OnClock(until), _target.Kw, [.. _warnings]);
    }

    private (double Kw, double MarginKw) OtherLoad()
    {
        if (_state.NetKw is not null)
        {
            return (_state.OtherKw!.Value, 0);
        }

        double kw = _period is { } period ? _plan!.OtherLoadKw[period] : _state.OtherKw ?? 0;
        double marginKw = Math.Max(_plan?.ForecastErrorKw ?? 0, SilentShare * (_calendar.Site.Site?.ImportLimitKw ?? Math.Abs(kw)));
        _warnings.Add(new Notice(
            "meterSilent",
            Invariant($"There is no reading of the meter, so {kw:0.#} kW of other load are assumed, with {marginKw:0.#} kW more margin.")));
        return (kw, marginKw);
    }

    private double PlannedKw(int i) => _planned[i]?.PowerKw.ElementAtOrDefault(_period!.Value) ?? 0;

    private void Each(Func<int, bool> isChosen, Action<int> serve)
    {
        foreach (int i in _order.Where(isChosen))
        {
            serve(i);
        }
    }

    private void FollowPlan()
    {
        bool Wants(int i) => !_plugs[i].IsFull && _room.Kw[i] >= 0;
        bool IsNew(int i) => _planned[i] is null && !_plugs[i].IsServed;

        // Storage makes room for what the plan and the newcomers need, before anyone is turned down.
        double wantedKw = _order.Where(i => Wants(i) && !_plugs[i].IsStorage)
            .Sum(i => Math.Max(0, (IsNew(i) ? 0 : PlannedKw(i)) - _room.Kw[i]));
        HoldSite(wantedKw);
        foreach (int i in _order.Where(Wants))
        {
            // A planned power below the least is rounded to the nearer of the two. The next plan makes up for that.
            double planned = PlannedKw(i) >= _plugs[i].LeastChargeKw / 2 ? Math.Max(PlannedKw(i), _plugs[i].LeastChargeKw) : 0;
            Raise(i, IsNew(i) ? _plugs[i].ChargeKw : planned, IsNew(i) ? OrderReason.Newcomer : OrderReason.Plan, _target.MostNetKw);
        }

        KeepFromExporting();
        (double import, double export) = _calendar.PricesAt(_now, _state.Prices);
        foreach (int i in _order.Where(i => Wants(i) && _planned[i] is not null))
        {
            double worth = _planned[i]!.WorthPerKwh + (PriceShare * Math.Abs(import));
            double mostNetKw = worth >= import && !Array.Exists(_room.Kw, kw => kw < 0 && _plugs[i].IsStorage) ? _target.MostNetKw
                : worth >= export && _plan!.NetLoadKw[_period!.Value] > -Watt ? Math.Min(0, _target.MostNetKw)
                : double.NegativeInfinity;
            if (mostNetKw > _room.NetKw || worth >= import)
            {
                Raise(i, _plugs[i].ChargeKw, OrderReason.SpareRoom, mostNetKw);
            }
        }
    }

    private void ShareEqually()
    {
        int[] wanting = Array.FindAll(_order, i => !_plugs[i].IsServed && _room.Kw[i] >= 0);
        foreach (IGrouping<int, int> rank in wanting.GroupBy(i => _plugs[i].Vehicle.Priority ?? 0))
        {
            double mostKw = rank.Max(i => _plugs[i].ChargeKw);
            for (int round = 1; round <= ShareRounds; round++)
            {
                foreach (int i in rank)
                {
                    Raise(i, Math.Max(_plugs[i].LeastChargeKw, mostKw * round / ShareRounds), OrderReason.EqualShare, _target.MostNetKw);
                }
            }
        }
    }

    /// <summary>Raises a vehicle's charge toward some power, as far as the limits and a net load allow, and notes what holds it.</summary>
    private void Raise(int i, double wantedKw, OrderReason reason, double mostNetKw)
    {
        (Plug plug, double has) = (_plugs[i], _room.Kw[i]);
        double fitsKw = plug.Tracked.EnergyKwh is null
            ? plug.ChargeKw
            : Math.Max(plug.LeastChargeKw, plug.RoomKwh / UntilNextUpdate.TotalHours);
        wantedKw = Math.Min(wantedKw, Math.Min(fitsKw, plug.ChargeKw));
        if (wantedKw < has + Watt || has < 0)
        {
            return;
        }

        (double spareKw, string? limit) = _room.Spare(i, 1);
        double underTargetKw = mostNetKw - _room.NetKw, allowedKw = has + Math.Min(spareKw, underTargetKw);
        double kw = allowedKw >= wantedKw ? wantedKw : Math.Floor(allowedKw / Watt) * Watt;
        bool isRaised = kw > has && kw >= plug.LeastChargeKw;
        _room.Set(i, isRaised ? kw : has);
        bool isHeld = kw < wantedKw && (reason != OrderReason.SpareRoom || _room.Kw[i] == 0);
        _reasons[i] = !isHeld ? (isRaised ? (reason, null) : _reasons[i])
            : spareKw <= underTargetKw ? (OrderReason.Limit, limit)
            : (mostNetKw == _target.MostNetKw ? OrderReason.PeakTarget : OrderReason.CheaperHour, null);
    }

    /// <summary>Raises a vehicle's discharge toward some power, as far as its battery and the export limits allow.</summary>
    private void Feed(int i, double wantedKw, OrderReason reason, bool roundsUp = false)
    {
        (Plug plug, double has) = (_plugs[i], -_room.Kw[i]);
        if (wantedKw < has + Watt || has < 0 || plug.DischargeKw == 0)
        {
            return;
        }

        double spareKwh = (plug.Tracked.EnergyKwh!.Value - plug.FloorKwh) * plug.DischargeEfficiency;
        double mostKw = Math.Min(Math.Min(plug.DischargeKw, spareKwh / UntilNextUpdate.TotalHours), has + _room.Spare(i, -1).Kw);
        wantedKw = roundsUp || wantedKw >= plug.LeastDischargeKw / 2 ? Math.Max(wantedKw, plug.LeastDischargeKw) : 0;
        double kw = Math.Min(Math.Ceiling(wantedKw / Watt), Math.Floor(mostKw / Watt)) * Watt;
        if (kw > has && kw >= plug.LeastDischargeKw - (Watt / 2))
        {
            _room.Set(i, -kw);
            _reasons[i] = (reason, null);
        }
    }

    /// <summary>Backup discharges for a limit. For the peak target, so do storage and whatever the plan has discharging now.</summary>
    /// <param name="extraKw">Load that is still to be added.</param>
    private void HoldSite(double extraKw)
    {
        foreach (int i in _order.Reverse().Where(i => _plugs[i].DischargeKw > 0))
        {
            bool holdsPeak = _period is not null && (_plugs[i].IsStorage || _room.Kw[i] < 0), holdsLimit = _plugs[i].Vehicle.Backup == true;
            double overKw = Math.Max(
                holdsPeak ? _room.NetKw - _target.MostNetKw : double.MinValue, holdsLimit ? -_room.Spare(i, 1).Kw : double.MinValue);
            if (overKw + extraKw > Watt)
            {
                Feed(i, overKw + extraKw - _room.Kw[i], OrderReason.HoldingSite, roundsUp: true);
            }
        }
    }

    /// <summary>A discharge that was planned to cover the site's own load is turned down where that load has not come.</summary>
    private void KeepFromExporting()
    {
        foreach (int i in _order.Where(i => _room.Kw[i] < 0 && _plan!.NetLoadKw[_period!.Value] > -Watt))
        {
            double mostKw = Math.Min(Math.Min(0, _target.MostNetKw) - _room.NetKw, _room.Spare(i, 1).Kw);
            double lessKw = Math.Floor(mostKw / Watt) * Watt;
            bool stops = lessKw >= -_room.Kw[i];
            _room.Set(i, lessKw <= 0 ? _room.Kw[i] : stops ? 0 : Math.Min(_room.Kw[i] + lessKw, -_plugs[i].LeastDischargeKw));
        }
    }

    private void WarnOfPlan()
    {
        if (_period is null && _plugs.Length > 0)
        {
            _warnings.Add(new Notice("noPlan", "There is no current plan, so the vehicles get equal shares under the peak target."));
        }
        else if (_period > 1)
        {
            _warnings.Add(new Notice("planStale", $"The set-points still follow the plan of {Faults.Show(_plan!.MadeAt)}."));
        }

        foreach (string limit in _room.Passed(_calendar.Site.MarginKw + Watt))
        {
            _warnings.Add(new Notice("limitPassedWithoutVehicles", $"The other load alone passes the import limit of {limit}."));
        }
    }
}
