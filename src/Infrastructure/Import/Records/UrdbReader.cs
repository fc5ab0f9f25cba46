using System.Collections.Immutable;
using V2GService.Infrastructure.Import.Sheets;
using static System.FormattableString;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>A utility's tariff on the horizon.</summary>
/// <param name="Tariff">Its export price is the sell price, if it has one.</param>
/// <param name="ExportRule">Its dgrules: how energy fed back is settled.</param>
internal sealed record UtilityTariff(Tariff Tariff, string? ExportRule)
{
    public const string NetMetering = "Net Metering";

    public bool IsNetMetered => Letters.Plain(string.Concat((ExportRule ?? "").Where(char.IsLetter))) == "netmetering";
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

    public UtilityTariff Read()
    {
        (UrdbRate[]? energy, UrdbRate[]? flat, UrdbRate[]? timed) =
            (_record.Rates(UrdbRecord.Energy), _record.Rates(UrdbRecord.FlatDemand), _record.Rates(UrdbRecord.TimedDemand));
        _ = energy ?? flat ?? timed ?? throw file.Refuse(new NoTariff());
        Func<DateTimeOffset, int> periodAt = energy is null ? _ => 0 : _record.ByHour("energy", energy.Length);
        UrdbRate[] rates = energy ?? [new UrdbRate(0, null, false)];
        bool sells = Array.Exists(rates, rate => rate.Sell is not null);
        DemandCharge[] charges = [.. FlatCharges(flat), .. TimedCharges(timed)];
        int? window = charges.Length > 0 ? WindowMinutes() : null;

        Assume(energy is null && !hasPrices, new NoEnergyPrices());
        if (context.HasHorizon && !hasPrices)
        {
            RequireRates(rates, [.. _hours.Select(hour => periodAt(hour.Start)).Distinct()]);
        }

        Assume(rates.Concat(flat ?? []).Concat(timed ?? []).Any(rate => rate.HasTiers), new FirstTierOnly());
        context.Note(file, new NoHolidays());
        SayWhatIsLeftOut();
        Tariff tariff = new()
        {
            Currency = _record.Text("country") is null or "USA" ? "USD" : null,
            ImportPricePerKwh = ByPeriod(time => rates[periodAt(time)].Price ?? 0),
            ExportPricePerKwh = sells ? ByPeriod(time => rates[periodAt(time)].Sell ?? 0) : null,
            DemandCharges = [.. charges.Select(charge => charge with { WindowMinutes = window })],
        };
        bool wasNetMetered = bool.TryParse(_record.Text("usenetmetering"), out bool uses) && uses;
        return new UtilityTariff(tariff, _record.Text("dgrules") ?? (wasNetMetered ? UtilityTariff.NetMetering : null));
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

    private void RequireRates(UrdbRate[] rates, int[] periods)
    {
        foreach (int period in periods.Where(period => rates[period].LacksRate))
        {
            context.Note(file, rates[period].Price is null ? throw file.Refuse(new UnpricedEnergy(period)) : new RateLacking(period));
        }
    }

    /// <summary>A period that spans several prices gets their mean over time.</summary>
    private ImmutableArray<double> ByPeriod(Func<DateTimeOffset, double> priceAt)
    {
        Horizon horizon = new(context.Start, context.Request.PeriodMinutes, context.Periods, null);
        double[] prices = new double[context.Periods];
        foreach (TimeRange hour in _hours)
        {
            (double from, double until) = (horizon.PositionOf(hour.Start), horizon.PositionOf(hour.End));
            for (int t = (int)from; t < until; t++)
            {
                prices[t] += priceAt(hour.Start) * (Math.Min(until, t + 1) - Math.Max(from, t));
            }
        }

        return [.. prices.Select(Rounding.Price)];
    }

    private IEnumerable<DemandCharge> FlatCharges(UrdbRate[]? rates) =>
        rates is not null && _record.ByMonth("flatdemandmonths", rates.Length) is var months
            ? Charges(rates, time => months[time.Month - 1], _ => "flat demand")
            : [];

    private IEnumerable<DemandCharge> TimedCharges(UrdbRate[]? rates) =>
        rates is null ? [] : Charges(rates, _record.ByHour("demand", rates.Length), period => Invariant($"demand period {period}"));

    private IEnumerable<DemandCharge> Charges(UrdbRate[] rates, Func<DateTimeOffset, int> periodAt, Func<int, string> name)
    {
        foreach (var hours in _hours.GroupBy(hour => (hour.Start.Year, hour.Start.Month, Period: periodAt(hour.Start))))
        {
            (int year, int month, int period) = hours.Key;
            double price = Rounding.Price(rates[period].Price ?? 0);
            Assume(rates[period].Price is null, new UnpricedDemand(name(period)));
            if (price > 0)
            {
                string label = Invariant($"{year}-{month:00} {name(period)}");
                yield return new DemandCharge { Name = label, PricePerKw = price, During = Merged(hours) };
            }
            else if (price < 0)
            {
                context.Note(file, new NegativeDemandPrice(name(period)));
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
