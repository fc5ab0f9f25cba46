using System.Collections.Immutable;

namespace V2GService.Domain;

/// <summary>One signed power for each vehicle and period.</summary>
/// <param name="Vehicles">One profile for each vehicle, in the instance's order. With a count, it is that of each of them.</param>
public sealed record Schedule(ImmutableArray<PowerProfile> Vehicles)
{
    /// <summary>The promises that this schedule is not held to in full.</summary>
    public ImmutableArray<Shortfall> Shortfalls { get; init; } = [];

    /// <summary>In a re-plan, the periods before this one are history: they stay as they were and are not held to any limit.</summary>
    public int FirstFreePeriod { get; init; }

    /// <summary>What one more kW would be worth at each limit. Empty where no solve gave multipliers, as for uncontrolled.</summary>
    public ImmutableArray<LimitWorth> LimitWorths { get; init; } = [];

    /// <summary>The solar that is curtailed, in kW, one value a period. Empty where the site cannot curtail.</summary>
    public ImmutableArray<double> CurtailedKw { get; init; } = [];

    /// <summary>In a re-plan, what the chargers have been told so far. Null for a first plan.</summary>
    internal Handover? Handover { get; init; }

    /// <summary>The sum of the profiles, in kW, by period. Where vehicles have a count, use <see cref="FleetKw"/>.</summary>
    /// <param name="periods">The length of the horizon.</param>
    public double[] TotalKw(int periods) => Sum(periods, (_, kw) => kw);

    /// <summary>The power of all vehicles together, each as often as its count says, in kW, by period.</summary>
    /// <param name="lot">The instance.</param>
    public double[] FleetKw(Lot lot) => Sum(lot.Horizon.Periods, (i, kw) => lot.Stays[i].Count * kw);

    internal double CurtailedAt(int period) => period < CurtailedKw.Length ? CurtailedKw[period] : 0;

    /// <summary>By period, the sum of a figure that each profile's place and power give.</summary>
    internal double[] Sum(int periods, Func<int, double, double> figure)
    {
        double[] total = new double[periods];
        foreach ((int i, PowerProfile profile) in Vehicles.Index())
        {
            for (int t = profile.First; t < profile.End; t++)
            {
                total[t] += figure(i, profile[t]);
            }
        }

        return total;
    }
}

/// <summary>One vehicle's power at the plug, in kW averaged over each whole period, positive when charging.</summary>
/// <param name="First">The period of the first value. The vehicle is idle before it, and after the last.</param>
/// <param name="Kw">The values.</param>
public sealed record PowerProfile(int First, ImmutableArray<double> Kw)
{
    /// <summary>No power in any period.</summary>
    public static PowerProfile Idle { get; } = new(0, []);

    /// <summary>Measurements that replaced the planned energy, oldest first.</summary>
    public ImmutableArray<Correction> Corrections { get; init; } = [];

    /// <summary>One past the period of the last value.</summary>
    public int End => First + Kw.Length;

    /// <summary>The power in any period of the horizon.</summary>
    /// <param name="period">The period.</param>
    public double this[int period] => period >= First && period < End ? Kw[period - First] : 0;

    /// <summary>For past periods whose power did not flow evenly while the vehicle was plugged in: how it did.</summary>
    internal ImmutableArray<PowerStep> Uneven { get; init; } = [];

    /// <summary>How a period's power flows.</summary>
    internal IEnumerable<PowerStep> StepsIn(int period, Stay stay) => this[period] == 0 ? []
        : Uneven.Any(step => step.Period == period) ? Uneven.Where(step => step.Period == period)
        : stay.PluggedDuring(period).Select(part => new PowerStep(period, part.From, part.Until, this[period] / stay.Presence(period)));

    /// <summary>The same profile, idle from a period on.</summary>
    internal PowerProfile Before(int period) => this with { Kw = Kw[..Math.Clamp(period - First, 0, Kw.Length)] };

    /// <summary>This profile up to a period, and the given values from it on.</summary>
    internal PowerProfile Then(int period, ReadOnlySpan<double> kw)
    {
        PowerProfile past = Before(period);
        return past.Kw.IsEmpty
            ? this with { First = period, Kw = [.. kw] }
            : this with { Kw = [.. past.Kw, .. new double[period - past.End], .. kw] };
    }
}

/// <summary>A constant power within one period, from one instant to another, both in periods after the start.</summary>
internal readonly record struct PowerStep(int Period, double From, double Until, double Kw)
{
    /// <summary>The part of it between two instants. It may be empty.</summary>
    public PowerStep Within(double from, double until) => this with { From = Math.Max(From, from), Until = Math.Min(Until, until) };
}

/// <summary>A measured state of charge that replaced the planned one. It costs no degradation.</summary>
/// <param name="Time">When it was measured.</param>
/// <param name="Period">The index in energyKwh of the first value that includes it.</param>
/// <param name="Kwh">Measured less planned energy, in kWh.</param>
public sealed record Correction(DateTimeOffset Time, int Period, double Kwh);

/// <summary>By how much the objective would fall for each further kW of a limit, held through the whole horizon.</summary>
/// <param name="Limit">station, site or a circuit's id.</param>
/// <param name="ImportPerKw">For the import limit. Null where it causes a shortfall: more room would first go to promises.</param>
/// <param name="ExportPerKw">For the export limit.</param>
public sealed record LimitWorth(string Limit, double? ImportPerKw, double ExportPerKw);
