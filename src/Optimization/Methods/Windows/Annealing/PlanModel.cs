using System.Runtime.CompilerServices;
using V2GService.Optimization.Numerics;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search;

namespace V2GService.Optimization.Methods.Windows.Annealing;

/// <summary>
/// What the score does near a plan, in a form that judges other windows in microseconds. The objective's squares and the rules on windows
/// are exact. The batteries' bands, the shared rows and the budget are only priced, as the plan prices them. So a change of windows is
/// mended by coordinate descent on the few periods around it. The model only proposes: a real solve has the last word.
/// </summary>
internal sealed class PlanModel
{
    // So many periods on each side of a change are mended, in up to so many sweeps that overshoot by a factor.
    private const int Radius = 2;
    private const int MostSweeps = 6;
    private const double OverRelaxation = 1.5;

    /// <summary>Later sweeps are taken to gain no more than this many times what the last did.</summary>
    private const double LaterGain = 2;

    /// <summary>A kWh by which a vehicle's total strays from the plan's has this share of the stiffness of one period.</summary>
    private const double StrayShare = 0.02;

    /// <summary>The price on wear rises by about this many per cent for each per cent that the budget falls.</summary>
    private const double PriceElasticity = 2;

    private const int NoWindow = -1;

    private readonly double _ppmStiffness;
    private readonly Cell[] _cells;
    private readonly double[] _depths;

    // By period, after one spare: the squares' curvature, their tie to the period before, and how far the price has moved.
    private readonly double[] _curvature;
    private readonly double[] _tie;
    private readonly double[] _dearer;
    private readonly double[] _savedDearer;

    private double _perPpm;

    // The change that is being tried: the periods that are mended, its cost without the budget's square, and its wear.
    private int _from;
    private int _end;
    private double _cost;
    private double _ppm;

    /// <param name="context">The sweep.</param>
    /// <param name="plan">Where the model is exact.</param>
    /// <param name="goal">The budget.</param>
    /// <param name="caution">Multiplies what it costs to stray from the plan's energies and wear.</param>
    public PlanModel(SearchContext context, Plan plan, Goal goal, double caution)
    {
        double[] ByPeriod() => new double[context.Problem.Periods + 2];

        (_curvature, _tie, _dearer, _savedDearer) = (ByPeriod(), ByPeriod(), ByPeriod(), ByPeriod());
        foreach ((LoadSum sum, double weight) in context.Terms.Squares)
        {
            Array.ForEach(sum.Periods, term => _curvature[term.Variable + 1] += 2 * weight * term.Coefficient * term.Coefficient);
            if (sum.Periods is [Term before, Term after] && after.Variable == before.Variable + 1)
            {
                _tie[after.Variable + 1] += 2 * weight * before.Coefficient * after.Coefficient;
            }
        }

        _perPpm = plan.Solution.Prices.PerPpm;
        _ppmStiffness = caution * PriceElasticity * _perPpm / goal.Limit;
        double strayStiffness = caution * StrayShare * _curvature.Max();
        Visits = [.. plan.Patterns.Select((_, i) => new ModelledVisit(context, plan, i, strayStiffness))];
        (_cells, _depths) = (new Cell[context.Problem.VehiclePeriods], new double[context.Problem.VehiclePeriods]);
    }

    public ModelledVisit[] Visits { get; }

    private double Cost => _cost + (_ppmStiffness * _ppm * _ppm / 2);

    /// <summary>Begins a change of some of the horizon's periods. It ends with <see cref="Keep"/> or <see cref="Undo"/>.</summary>
    public void Begin(int first, int end)
    {
        (_from, _end, _cost, _ppm) = (Math.Max(0, first - Radius), Math.Min(_dearer.Length - 2, end + Radius), 0, 0);
        _dearer.AsSpan(_from..(_end + 2)).CopyTo(_savedDearer.AsSpan(_from));
        foreach (ModelledVisit visit in Visits)
        {
            visit.Save(_from, _end);
        }
    }

    /// <summary>Gives a visit other windows and changes, from one of the horizon's periods on. False if they break a rule.</summary>
    public bool Replace(ModelledVisit visit, int first, ReadOnlySpan<ModelledPeriod> periods)
    {
        (int from, int end) = visit.Within(_from, _end);
        double ppm = visit.PpmIn(from, end);
        first -= visit.Visit.First;
        for (int k = 0; k <= periods.Length && first + k < end; k++)
        {
            ModelledPeriod wanted = k < periods.Length ? periods[k] : visit.Periods[first + k];
            visit.Periods[first + k].IsInside = wanted.IsInside;
            if (visit.Resumes(first + k) && !Pattern.CanEnd(visit.Visit, first + k - 1))
            {
                return false;
            }

            (double least, double most) = visit.Range(first + k);
            Set(visit, first + k, Math.Clamp(wanted.Change, least, most));
        }

        for (int t = from; t < end; t++)
        {
            if (visit.Opens(t, from) && !Deepen(visit, t, end))
            {
                return false;
            }
        }

        ppm = visit.PpmIn(from, end) - ppm;
        (_ppm, _cost) = (_ppm + ppm, _cost + ((_perPpm + visit.PerPpm) * ppm));
        return true;
    }

    /// <summary>Mends the powers, and returns what the change then costs. It gives up once that cannot come below a threshold.</summary>
    public double Mend(double threshold)
    {
        Span<Cell> cells = ListCells();
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            double gain = Sweep(cells);
            if (Cost - (LaterGain * gain) > threshold)
            {
                break;
            }
        }

        return Cost;
    }

    public void Keep() => _perPpm = Math.Max(0, _perPpm + (_ppmStiffness * _ppm));

    public void Undo()
    {
        _savedDearer.AsSpan(_from..(_end + 2)).CopyTo(_dearer.AsSpan(_from));
        foreach (ModelledVisit visit in Visits)
        {
            visit.Restore(_from, _end);
        }
    }

    /// <summary>Brings the window at a period to the least depth, by its periods up to an end. Returns whether those suffice.</summary>
    private bool Deepen(ModelledVisit visit, int first, int end)
    {
        double missing = visit.Visit.LeastDepth - visit.DepthAt(first);
        for (int t = first; t < end && visit.Periods[t].IsInside && missing > 0; t++)
        {
            double more = Math.Min(missing, visit.Visit.MostLoss[t] + visit.Periods[t].Change);
            Set(visit, t, visit.Periods[t].Change - more);
            missing -= more;
        }

        // A plan's own windows are only as deep as its solve was exact.
        return missing <= ScheduleCheck.Tolerance;
    }

    /// <summary>Sets a change, and counts all that it costs but its wear.</summary>
    private void Set(ModelledVisit visit, int t, double change)
    {
        double before = visit.Periods[t].Change, step = change - before, kw = visit.Visit.PowerKw(change) - visit.Visit.PowerKw(before);
        int place = visit.Visit.First + t + 1;
        _cost += visit.Cost(t, change) - visit.Cost(t, before) + (kw * (_dearer[place] + (_curvature[place] * kw / 2)));
        _cost += visit.StrayStiffness * step * (visit.Strayed + (step / 2));
        Apply(visit, t, step, kw);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Apply(ModelledVisit visit, int t, double step, double kw)
    {
        int place = visit.Visit.First + t + 1;
        visit.Periods[t].Change += step;
        visit.Strayed += step;
        _dearer[place - 1] += _tie[place] * kw;
        _dearer[place] += _curvature[place] * kw;
        _dearer[place + 1] += _tie[place + 1] * kw;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Cell> ListCells()
    {
        (int count, int window) = (0, NoWindow);
        foreach (ModelledVisit visit in Visits)
        {
            (int from, int end) = visit.Within(_from, _end);
            for (int t = from; t < end; t++)
            {
                if (visit.Opens(t, from))
                {
                    _depths[++window] = visit.DepthAt(t);
                }

                (double least, double most) = visit.Range(t);
                _cells[count++] = new Cell(visit, t, visit.Periods[t].IsInside ? window : NoWindow, least, most);
            }
        }

        return _cells.AsSpan(0, count);
    }

    /// <summary>Moves each change toward its own best, and returns the gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sweep(ReadOnlySpan<Cell> cells)
    {
        double gain = 0;
        foreach ((ModelledVisit visit, int t, int window, double least, double most) in cells)
        {
            (int place, bool charges, double change) = (visit.Visit.First + t + 1, window == NoWindow, visit.Periods[t].Change);
            double kwPerKwh = charges ? visit.Visit.ChargeKwPerKwh : visit.Visit.DischargeKwPerKwh;
            double slope = (charges ? visit.PerGain : visit.PerLoss)[t] + (kwPerKwh * _dearer[place])
                + (visit.StrayStiffness * visit.Strayed);
            (double curvature, double highest) = ((kwPerKwh * kwPerKwh * _curvature[place]) + visit.StrayStiffness, most);
            if (!charges)
            {
                slope -= (_perPpm + visit.PerPpm) * (visit.PpmPerKwh + (2 * visit.PpmPerSquaredKwh * _depths[window]));
                curvature += (_perPpm + visit.PerPpm) * 2 * visit.PpmPerSquaredKwh;
                highest = double.MinNative(most, change + _depths[window] - visit.Visit.LeastDepth);
            }

            if (slope > 0 ? change <= least : change >= highest)
            {
                continue;
            }

            double step = double.MaxNative(double.MinNative(change - (OverRelaxation * slope / curvature), highest), least) - change;
            gain -= step * (slope + (curvature * step / 2));
            Apply(visit, t, step, kwPerKwh * step);
            if (!charges)
            {
                _ppm += visit.Ppm(_depths[window] - step) - visit.Ppm(_depths[window]);
                _depths[window] -= step;
            }
        }

        _cost -= gain;
        return gain;
    }

    /// <summary>A change that is mended, with its range and its window's place in the depths.</summary>
    private readonly record struct Cell(ModelledVisit Visit, int Period, int Window, double Least, double Most);
}
