using System.Runtime.CompilerServices;
using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows.Annealing;

/// <summary>Whether a period is in a window, and its change of energy.</summary>
internal record struct ModelledPeriod(bool IsInside, double Change);

/// <summary>One vehicle of a <see cref="PlanModel"/>: its windows and changes, and what those cost at the plan's prices.</summary>
internal sealed class ModelledVisit
{
    private readonly ModelledPeriod[] _saved;
    private double _savedStrayed;

    /// <param name="context">The sweep.</param>
    /// <param name="plan">Where it starts, and the prices.</param>
    /// <param name="i">Its place.</param>
    /// <param name="strayStiffness">That of the square on how far its total strays, counted in kW.</param>
    public ModelledVisit(SearchContext context, Plan plan, int i, double strayStiffness)
    {
        (Pattern pattern, Prices prices) = (plan.Patterns[i], plan.Solution.Prices);
        Visit visit = Visit = pattern.Visit;
        bool IsInside(int t) => Array.Exists(pattern.Windows, window => window.First <= t && t <= window.Last);
        Periods = [.. plan.Changes[i].Select((change, t) => new ModelledPeriod(IsInside(t), change))];
        (_saved, PerGain, PerLoss) = (new ModelledPeriod[visit.Periods], new double[visit.Periods], new double[visit.Periods]);

        var duals = OwnMultipliers.Of(pattern.Path.Chain, plan.Solution.Vehicles[i]);
        (double[] perKw, OwnCost own) = (prices.PerKw(context.Problem, visit), context.Terms.Own[visit.Index]);
        double onLaterEnergies = 0;
        for (int t = visit.Periods - 1; t >= 0; t--)
        {
            onLaterEnergies += duals.High[t + 1] - duals.Low[t + 1] + (duals.StepLimits[t] * visit.Rules.StepLimits[t]?.Slope ?? 0);
            double perKwh = onLaterEnergies + duals.StepLimits[t] + (own.PerKwh?[t] ?? 0);
            PerGain[t] = (perKw[t] * visit.ChargeKwPerKwh) + perKwh;
            PerLoss[t] = (perKw[t] * visit.DischargeKwPerKwh) + perKwh - (prices.PerDischargedKwh * visit.DischargeEfficiency);
        }

        (PerPpm, StrayStiffness) = (own.PerPpm + duals.Cap, strayStiffness * visit.ChargeKwPerKwh * visit.ChargeKwPerKwh);
        double shallow = Math.Max(visit.LeastDepth, visit.StepKwh / 2);
        double deep = visit.Depths(plan.Changes[i], DegradationModel.RisingEdge).Append(2 * shallow).Max();
        PpmPerSquaredKwh = ((visit.Wear.Ppm(deep) / deep) - (visit.Wear.Ppm(shallow) / shallow)) / (deep - shallow);
        PpmPerKwh = (visit.Wear.Ppm(shallow) / shallow) - (PpmPerSquaredKwh * shallow);
    }

    public Visit Visit { get; }

    public ModelledPeriod[] Periods { get; }

    /// <summary>By period, the cost of a kWh of change while it charges.</summary>
    public double[] PerGain { get; }

    /// <summary>The same while it discharges.</summary>
    public double[] PerLoss { get; }

    /// <summary>What its wear costs beside the budget's price.</summary>
    public double PerPpm { get; }

    /// <summary>With the next, a parabola that meets Φ at a shallow window and at a deep one.</summary>
    public double PpmPerKwh { get; }

    public double PpmPerSquaredKwh { get; }

    public double StrayStiffness { get; }

    /// <summary>How far the sum of its changes is from the plan's.</summary>
    public double Strayed { get; set; }

    public double Ppm(double depth) => depth * (PpmPerKwh + (PpmPerSquaredKwh * depth));

    public double Cost(int t, double change) => change * (change > 0 ? PerGain : PerLoss)[t];

    /// <summary>Its own periods among some of the horizon's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int From, int End) Within(int from, int end) =>
        (Math.Clamp(from - Visit.First, 0, Periods.Length), Math.Clamp(end - Visit.First, 0, Periods.Length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Resumes(int t) => t > 0 && Periods[t - 1].IsInside && !Periods[t].IsInside;

    /// <summary>Whether a period is the first of a window, among those from another on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Opens(int t, int from) => Periods[t].IsInside && (t == from || !Periods[t - 1].IsInside);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Least, double Most) Range(int t) =>
        Periods[t].IsInside ? (-Visit.MostLoss[t], 0) : (Resumes(t) ? Math.Min(Visit.ResumeGain, Visit.MostGain[t]) : 0, Visit.MostGain[t]);

    /// <summary>That of the window that a period is in.</summary>
    public double DepthAt(int t)
    {
        while (t > 0 && Periods[t - 1].IsInside)
        {
            t--;
        }

        double depth = 0;
        for (; t < Periods.Length && Periods[t].IsInside; t++)
        {
            depth -= Periods[t].Change;
        }

        return depth;
    }

    /// <summary>The wear of the windows that reach into some periods.</summary>
    public double PpmIn(int from, int end)
    {
        double ppm = 0;
        for (int t = from; t < end; t++)
        {
            ppm += Opens(t, from) ? Ppm(DepthAt(t)) : 0;
        }

        return ppm;
    }

    /// <summary>Copies its periods from one of the horizon's on. False if it is not there for all of them.</summary>
    public bool Read(int first, Span<ModelledPeriod> target) =>
        Within(first, first + target.Length) is (int from, int end) && end - from == target.Length
        && Periods.AsSpan(from..end).TryCopyTo(target);

    /// <summary>Whether it has these periods' windows already, from one of the horizon's on.</summary>
    public bool HasModes(int first, ReadOnlySpan<ModelledPeriod> periods)
    {
        int same = 0;
        while (same < periods.Length && periods[same].IsInside == Periods[first - Visit.First + same].IsInside)
        {
            same++;
        }

        return same == periods.Length;
    }

    public Pattern ToPattern()
    {
        List<Window> windows = [];
        for (int t = 0, first = 0; t < Periods.Length; t++)
        {
            first = Opens(t, 0) ? t : first;
            if (Periods[t].IsInside && (t + 1 == Periods.Length || !Periods[t + 1].IsInside))
            {
                windows.Add(new Window(first, t));
            }
        }

        return new Pattern(Visit, [.. windows]);
    }

    /// <summary>Puts some of the horizon's periods aside.</summary>
    public void Save(int from, int end)
    {
        ((from, end), _savedStrayed) = (Within(from, end), Strayed);
        Periods.AsSpan(from..end).CopyTo(_saved);
    }

    public void Restore(int from, int end)
    {
        ((from, end), Strayed) = (Within(from, end), _savedStrayed);
        _saved.AsSpan(0, end - from).CopyTo(Periods.AsSpan(from));
    }
}
