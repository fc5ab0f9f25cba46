using System.Collections.Immutable;

namespace V2GService.Optimization.Live.Backtests;

/// <summary>An instance of past weeks, cut into the history to learn from, the time to play, and the live site that it describes.</summary>
internal sealed class PastSplit
{
    public PastSplit(Lot past, BacktestOptions options)
    {
        (Instance whole, Horizon horizon) = (past.Instance, past.Horizon);
        int periodsADay = (int)Math.Round(TimeSpan.FromDays(1).TotalHours / horizon.Hours), days = horizon.Periods / periodsADay;
        Faults faults = new();
        OptionRules.CheckDataFor(Objective.TotalCost, whole, faults);
        faults.Require(whole.TimeZone is not null, "timeZone", "This is required for a back-test, since habits go by the clock.");
        faults.Range("historyDays", options.HistoryDays, 0, (horizon.Periods - 1) / periodsADay, "so that some time is left to play");
        faults.Range("hindsightSeconds", options.HindsightSeconds, 1, OptionRules.MostSeconds);
        faults.ThrowIfAny();

        int first = periodsADay * (options.HistoryDays ?? Math.Min(SiteHistory.Memory.Days, days / 2));
        Played = Lot.From(Between(whole, horizon, first, horizon.Periods));
        History = first == 0 ? SiteHistory.Empty : SiteHistory.Of(Lot.From(Between(whole, horizon, 0, first)));
        Tariff tariff = Played.Instance.Tariff!;
        Rate mean = new()
        {
            ImportPricePerKwh = tariff.ImportPricePerKwh.Average(),
            ExportPricePerKwh = tariff.ExportPricePerKwh?.Average() ?? 0,
        };
        Site = new LiveSite
        {
            TimeZone = whole.TimeZone!,
            PeriodMinutes = whole.PeriodMinutes,
            Station = whole.Station,
            Site = whole.Site,
            Circuits = whole.Circuits?.Select(each => each with { OtherLoadKw = each.OtherLoadKw is { } kw ? [kw.Max()] : null })
                .ToImmutableArray(),
            Policy = whole.Policy with { ChargeEarly = null },
            Stress = whole.Stress,
            BatteryCostPerKwh = whole.BatteryCostPerKwh,
            Tariff = tariff with { Rates = tariff.Rates ?? [mean] },
            MarginKw = options.MarginKw,
            UnservedPricePerKwh = options.UnservedPricePerKwh,
        };
    }

    public SiteHistory History { get; }

    public Lot Played { get; }

    public LiveSite Site { get; }

    /// <summary>The prices as far as a plan looks ahead, as if they were published so. Null where the tariff's rates say them.</summary>
    public ImmutableArray<PriceSpan>? PricesFrom(DateTimeOffset now)
    {
        (Tariff tariff, Horizon horizon) = (Played.Instance.Tariff!, Played.Horizon);
        int first = (int)horizon.PositionOf(now), end = horizon.NextBoundary(now.AddHours(Site.HorizonHours));
        return tariff.Rates is not null ? null : [.. Enumerable.Range(first, end - first).Select(t => new PriceSpan
        {
            Start = horizon.StartOf(t),
            End = horizon.StartOf(t + 1),
            ImportPricePerKwh = tariff.ImportPricePerKwh[t],
            ExportPricePerKwh = tariff.ExportPricePerKwh?[t] ?? 0,
        })];
    }

    /// <summary>With the stays that lie within those periods, and the part of those that last throughout. Each bill is monthly.</summary>
    private static Instance Between(Instance whole, Horizon horizon, int first, int end)
    {
        (DateTimeOffset from, DateTimeOffset until, Tariff tariff) = (horizon.StartOf(first), horizon.StartOf(end), whole.TariffInForce!);
        bool LastsThroughout(Vehicle vehicle) => vehicle.Arrival <= from && vehicle.Departure >= until;
        Vehicle Cut(Vehicle vehicle) => !LastsThroughout(vehicle) ? vehicle : vehicle with
        {
            Arrival = from,
            Departure = until,
            Trips = vehicle.Trips?.RemoveAll(trip => trip.Departure < from || trip.Arrival > until),
        };

        return whole with
        {
            Start = from,
            BaseLoadKw = whole.BaseLoadKw[first..end],
            SolarKw = whole.SolarKw?[first..end],
            Circuits = whole.Circuits?.Select(each => each with { OtherLoadKw = each.OtherLoadKw?[first..end] }).ToImmutableArray(),
            Vehicles =
                [.. whole.Vehicles.Where(each => LastsThroughout(each) || (each.Arrival >= from && each.Departure <= until)).Select(Cut)],
            TargetKw = null,
            PricePerKwh = null,
            Co2GramsPerKwh = null,
            Tariff = tariff with
            {
                ImportPricePerKwh = tariff.ImportPricePerKwh[first..end],
                ExportPricePerKwh = tariff.ExportPricePerKwh?[first..end],
                BillingDays = null,
                DemandCharges = tariff.DemandCharges?.Select(charge => charge with { Monthly = true, OnTheClock = true })
                    .ToImmutableArray(),
            },
        };
    }
}
