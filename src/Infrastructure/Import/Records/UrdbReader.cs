using System.Collections.Immutable;
using V2GService.Infrastructure.Import.Sheets;
using static System.FormattableString;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>A utility's tariff on the horizon.</summary>
/// <param name="Tariff">With its rates, where those give the same series.</param>
/// <param name="ExportRule">Its dgrules: how energy fed back is settled.</param>
/// <param name="HasSellPrice">Whether any of its periods has one.</param>
internal sealed record UtilityTariff(Tariff Tariff, string? ExportRule, bool HasSellPrice)
{
    public const string NetMetering = "Net Metering";

    public bool IsNetMetered => MeansNetMetering(ExportRule);

    public static bool MeansNetMetering(string? rule) => Letters.Plain(string.Concat((rule ?? "").Where(char.IsLetter))) == "netmetering";
}

/// <summary>Places an OpenEI URDB tariff on the horizon, and says what it assumes or leaves out.</summary>
/// <param name="file">The file.</param>
/// <param name="hasPrices">Whether a series replaces its prices for energy.</param>
/// <param name="context">The import.</param>
internal sealed class UrdbReader(Upload file, bool hasPrices, ImportContext context)
{
    /// <summary>What a tariff may charge beyond prices for energy and demand, with the fields that show it.</summary>
    private static readonly (string What, string[] Fields)[] LeftOut =
    [
        ("fixed charges", ["fixedchargefirstmeter", "fixedchargeeaaddl", "fixedmonthlycharge"]),
        ("minimum charges", ["mincharge", "minmonthlycharge", "annualmincharge"]),
        ("demand ratchets", ["demandratchetpercentage", "lookbackpercent"]),
        ("charges on coincident demand", ["coincidentratestructure"]),
        ("charges on reactive power", ["demandreactivepowercharge"]),
        ("monthly fuel adjustments", ["fueladjustmentsmonthly"]),
    ];

    private static readonly string[] DemandUnitFields = ["flatdemandunit", "flatdemandunits", "demandrateunit", "demandrateunits"];

    private readonly UrdbRecord _record = UrdbFinder.Find(file, context);
    private readonly TimeRange[] _hours = [.. HoursOf(context)];
    private readonly Horizon _horizon = new(context.Start, context.Request.PeriodMinutes, context.Periods, context.Zone.Id);
    private int _chargesOutside;

    public UtilityTariff Read()
    {
        (UrdbRate[]? energy, UrdbRate[]? flat, UrdbRate[]? timed) =
            (_record.Rates(UrdbRecord.Energy), _record.Rates(UrdbRecord.FlatDemand), _record.Rates(UrdbRecord.TimedDemand));
        _ = energy ?? flat ?? timed ?? throw file.Refuse(new NoTariff());
        UrdbSchedule schedule =
            energy is null ? UrdbSchedule.ByMonth(new int[UrdbSchedule.Months]) : _record.ByHour("energy", energy.Length);
        UrdbRate[] rates = energy ?? [new UrdbRate(0, null, false)];
        bool sells = Array.Exists(rates, rate => rate.Sell is not null);
        DemandCharge[] charges = [.. FlatCharges(flat), .. TimedCharges(timed)];
        Assume(_chargesOutside > 0 && context.HasHorizon, new ChargesOutsideHorizon(_chargesOutside));
        int? window = charges.Length > 0 ? WindowMinutes() : null;

        Assume(energy is null && !hasPrices, new NoEnergyPrices());
        if (context.HasHorizon && !hasPrices)
        {
            RequireRates(rates, schedule);
        }

        Assume(rates.Concat(flat ?? []).Concat(timed ?? []).Any(rate => rate.HasTiers), new FirstTierOnly());
        context.Note(file, new NoHolidays());
        SayWhatIsLeftOut();
        bool wasNetMetered = bool.TryParse(_record.Text("usenetmetering"), out bool uses) && uses;
        string? rule = _record.Text("dgrules") ?? (wasNetMetered ? UtilityTariff.NetMetering : null);
        rates = UtilityTariff.MeansNetMetering(rule) ? Array.ConvertAll(rates, rate => rate with { Sell = rate.Price }) : rates;
        Tariff tariff = new()
        {
            Currency = _record.Text("country") is null or "USA" ? "USD" : null,
            ImportPricePerKwh = ByPeriod(time => rates[schedule.PeriodAt(time)].Price ?? 0),
            ExportPricePerKwh = ByPeriod(time => rates[schedule.PeriodAt(time)].Sell ?? 0),
            Rates = [.. RatesOf(rates, schedule)],
            DemandCharges = [.. charges.Select(charge => charge with { WindowMinutes = window })],
        };
        bool isAveraged = RateTable.FirstDifference(tariff, _horizon) is not null;
        Assume(isAveraged && context.HasHorizon && !hasPrices, new PricesAveraged());
        return new UtilityTariff(isAveraged ? tariff with { Rates = null } : tariff, rule, sells);
    }

    /// <summary>The commonest price comes first, for all times. A period with no price has no row, so that it is never free.</summary>
    private static IEnumerable<Rate> RatesOf(UrdbRate[] rates, UrdbSchedule schedule)
    {
        int[] priced = Array.FindAll(schedule.Periods, period => rates[period].Price is not null);
        bool coversAll = priced.Length == schedule.Periods.Length;
        IEnumerable<ClockTimes> TimesOf(int period) =>
            coversAll && period == priced[0] ? [new(null, null, null, null)] : schedule.Seasons(period).SelectMany(times => times);

        return priced.SelectMany(TimesOf, (period, times) => new Rate
        {
            Months = times.Months,
            Weekdays = times.Weekdays,
            From = times.From,
            To = times.To,
            ImportPricePerKwh = Rounding.Price(rates[period].Price!.Value),
            ExportPricePerKwh = Rounding.Price(rates[period].Sell ?? 0),
        });
    }

    /// <summary>The horizon, cut wherever the local clock begins an hour.</summary>
    private static IEnumerable<TimeRange> HoursOf(ImportContext context)
    {
        for (DateTimeOffset from = context.Start; from < context.End;)
        {
            DateTimeOffset next = from.AddTicks(TimeSpan.TicksPerHour - (from.Ticks % TimeSpan.TicksPerHour));
            DateTimeOffset until = context.OnClock(next < context.End ? next : context.End);
            yield return new TimeRange { Start = from, End = until };
            from = until;
        }
    }

    private static ImmutableArray<TimeRange> Merged(IEnumerable<TimeRange> hours)
    {
        List<TimeRange> runs = [];
        foreach (TimeRange hour in hours)
        {
            if (runs is [.., var last] && last.End == hour.Start)
            {
                runs[^1] = last with { End = hour.End };
            }
            else
            {
                runs.Add(hour);
            }
        }

        return [.. runs];
    }

    private void RequireRates(UrdbRate[] rates, UrdbSchedule schedule)
    {
        foreach (int period in schedule.Periods.Order().Where(period => rates[period].LacksRate))
        {
            if (rates[period].Price is null && Array.Exists(_hours, hour => schedule.PeriodAt(hour.Start) == period))
            {
                throw file.Refuse(new UnpricedEnergy(period));
            }

            Assume(rates[period].Price is not null, new RateLacking(period));
        }
    }

    /// <summary>A period that spans several prices gets their mean over time.</summary>
    private ImmutableArray<double> ByPeriod(Func<DateTimeOffset, double> priceAt)
    {
        double[] prices = new double[context.Periods];
        foreach (TimeRange hour in _hours)
        {
            (double from, double until) = (_horizon.PositionOf(hour.Start), _horizon.PositionOf(hour.End));
            for (int t = (int)from; t < until; t++)
            {
                prices[t] += priceAt(hour.Start) * (Math.Min(until, t + 1) - Math.Max(from, t));
            }
        }

        return [.. prices.Select(Rounding.Price)];
    }

    private IEnumerable<DemandCharge> FlatCharges(UrdbRate[]? rates) =>
        rates is null ? [] : Charges(rates, _record.ByMonth("flatdemandmonths", rates.Length), _ => "flat demand");

    private IEnumerable<DemandCharge> TimedCharges(UrdbRate[]? rates) =>
        rates is null ? [] : Charges(rates, _record.ByHour("demand", rates.Length), period => Invariant($"demand period {period}"));

    /// <summary>Each month is metered anew, so months with other hours can have a charge of their own. Runs of hours cannot.</summary>
    private IEnumerable<DemandCharge> Charges(UrdbRate[] rates, UrdbSchedule schedule, Func<int, string> name)
    {
        foreach ((int period, ClockTimes[] times) in schedule.Periods.Order().SelectMany(schedule.Seasons, (each, times) => (each, times)))
        {
            ClockRule[] rules = Array.ConvertAll(times, each => new ClockRule(each.Months, each.Weekdays, each.From, each.To));
            TimeRange[] hours = Array.FindAll(_hours, hour => Array.Exists(rules, rule => rule.HoldsAt(hour.Start)));
            double price = Rounding.Price(rates[period].Price ?? 0);
            bool isWanted = hours.Length > 0 || (context.Request.AllCharges == true && times.Length == 1);
            _chargesOutside += !isWanted && price > 0 && times.Length == 1 ? 1 : 0;
            Assume(!isWanted && price > 0 && times.Length > 1 && context.HasHorizon, new SplitChargeOutsideHorizon(name(period)));
            Assume(isWanted && rates[period].Price is null, new UnpricedDemand(name(period)));
            Assume(isWanted && price < 0, new NegativeDemandPrice(name(period)));
            if (isWanted && price > 0)
            {
                Assume(times.Length > 1, new ChargeForHorizonOnly(name(period)));
                DemandCharge charge = new() { Name = name(period), PricePerKw = price, Monthly = true, OnTheClock = true };
                yield return times is [var only]
                    ? charge with { Months = only.Months, Weekdays = only.Weekdays, From = only.From, To = only.To }
                    : charge with { During = Merged(hours) };
            }
        }
    }

    private int? WindowMinutes()
    {
        int period = context.Request.PeriodMinutes;
        double? given = _record.Number("demandwindow") is > 0 and var minutes ? Math.Min(minutes, TimeSpan.MinutesPerDay) : null;
        int window = period * (int)Math.Max(1, Math.Round((given ?? period) / period));
        Assume(window != given, new DemandWindowAssumed(given, window));
        foreach (string unit in DemandUnitFields.Select(_record.Text).OfType<string>().Distinct())
        {
            Assume(!unit.Equals("kW", StringComparison.OrdinalIgnoreCase), new DemandUnitAssumed(unit));
        }

        return window == period ? null : window;
    }

    private void SayWhatIsLeftOut()
    {
        foreach ((string what, _) in LeftOut.Where(charge => Array.Exists(charge.Fields, _record.Charges)))
        {
            context.Note(file, new ChargesLeftOut(what));
        }
    }

    private void Assume(bool applies, Remark remark)
    {
        if (applies)
        {
            context.Note(file, remark);
        }
    }
}
