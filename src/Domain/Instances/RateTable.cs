using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>Turns a tariff's rates into its series.</summary>
internal static class RateTable
{
    /// <summary>By period, the last rate that holds at its start. Null where none does.</summary>
    public static Rate?[] ByPeriod(ImmutableArray<Rate> rates, Horizon horizon)
    {
        (Rate Rate, ClockRule When)[] lastFirst = [.. rates.Reverse().Select(rate => (rate, rate.When))];
        return [.. Enumerable.Range(0, horizon.Periods)
            .Select(horizon.StartOf)
            .Select(clock => Array.Find(lastFirst, row => row.When.HoldsAt(clock)).Rate)];
    }

    /// <summary>The same tariff, with the series that its rates give. A period that no rate covers gets zeros.</summary>
    public static Tariff Filled(Tariff tariff, Horizon horizon)
    {
        if (tariff.Rates is not { } rates)
        {
            return tariff;
        }

        Rate?[] holding = ByPeriod(rates, horizon);
        return tariff with
        {
            ImportPricePerKwh = [.. holding.Select(rate => rate?.ImportPricePerKwh ?? 0)],
            ExportPricePerKwh = [.. holding.Select(rate => rate?.ExportPricePerKwh ?? 0)],
        };
    }

    /// <summary>The first period in which a series that is given beside the rates says something else.</summary>
    public static int? FirstDifference(Tariff tariff, Horizon horizon)
    {
        Tariff filled = Filled(tariff, horizon);
        static bool Differs(ImmutableArray<double>? given, ImmutableArray<double>? derived, int t) =>
            t < given?.Length && given.Value[t] != derived?[t];

        return Enumerable.Range(0, horizon.Periods).Cast<int?>().FirstOrDefault(t =>
            Differs(tariff.ImportPricePerKwh, filled.ImportPricePerKwh, t!.Value)
            || Differs(tariff.ExportPricePerKwh, filled.ExportPricePerKwh, t.Value));
    }
}
