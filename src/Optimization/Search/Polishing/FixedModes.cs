using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Search.Polishing;

/// <summary>In which periods one vehicle charges, discharges or rests. With that fixed, what is left is convex, and exact.</summary>
internal sealed class FixedModes
{
    /// <summary>A draft's flow below this share of full power is what an interior solution leaves in an idle period.</summary>
    public const double TrickleShare = 0.006;

    /// <summary>A period that does discharge gives at least this share of full power.</summary>
    public const double LeastShare = TrickleShare / 2;

    /// <summary>A draft that has reached a least value, but for its rounding, has this share of it.</summary>
    private const double Nearly = 0.99;

    private readonly Visit _visit;
    private readonly bool _hasWindows;
    private double? _leastPpm;
    private bool? _isFeasible;

    /// <param name="visit">The vehicle.</param>
    /// <param name="reference">Changes whose directions are to be kept.</param>
    /// <param name="model">The measure of degradation.</param>
    /// <param name="keepsLeastPowers">If set, the reference keeps the least powers, and so will every solution.</param>
    /// <param name="trickleShare">What counts as a trickle, if not <see cref="TrickleShare"/>.</param>
    /// <param name="restsAfterDischarge">Whether a vehicle that has discharged stays idle until the reference really charges.</param>
    public FixedModes(
        Visit visit,
        double[] reference,
        DegradationModel model,
        bool keepsLeastPowers,
        double trickleShare = TrickleShare,
        bool restsAfterDischarge = true)
    {
        (_visit, Reference, _hasWindows) = (visit, reference, model == DegradationModel.RisingEdge);
        bool discharged = false;
        Steps = EnergyChain.StepsOf(visit, t =>
        {
            (double leastGain, double leastLoss) = keepsLeastPowers ? (visit.Rules.LeastGain[t], visit.Rules.LeastLoss[t]) : (0, 0);
            if (visit.MostLoss[t] > 0 && -reference[t] >= Nearly * Math.Max(leastLoss, trickleShare * visit.MostLoss[t]))
            {
                discharged = true;
                return (-visit.MostLoss[t], -Math.Max(leastLoss, trickleShare / 2 * visit.MostLoss[t]));
            }

            double least = discharged && _hasWindows ? Math.Max(leastGain, visit.ResumeGain) : leastGain;
            double needed = least > 0 ? least : discharged && restsAfterDischarge ? trickleShare * visit.MostGain[t] : 0;
            bool charges = visit.MostGain[t] > 0 && Math.Max(0, reference[t]) >= Nearly * needed;
            discharged &= !charges;
            return charges ? (Math.Min(least, visit.MostGain[t]), visit.MostGain[t]) : (0, 0);
        });
    }

    public double[] Reference { get; }

    public ChainStep[] Steps { get; }

    /// <summary>The degradation that it cannot go below.</summary>
    public double LeastPpm => _leastPpm ??= Runs()
        .Where(run => !run.Charges)
        .Sum(run => _visit.Wear.Ppm(Math.Max(_hasWindows ? _visit.LeastDepth : 0, -Steps[run.From..run.End].Sum(step => step.Most))));

    /// <summary>Whether the vehicle alone can keep to it, as far as that is quickly told.</summary>
    public bool IsFeasible => _isFeasible ??= EnergyChain.Exists(Steps)
        && LeastPpm <= _visit.CapPpm
        && !(_hasWindows && Runs().Any(run => !run.Charges && -Steps[run.From..run.End].Sum(step => step.Least) < _visit.LeastDepth));

    /// <summary>A vehicle rests after a discharge until the reference really charges, unless it then cannot keep its promise.</summary>
    public static FixedModes Of(
        Visit visit, double[] reference, DegradationModel model, bool keepsLeastPowers, double trickleShare = TrickleShare)
    {
        FixedModes resting = new(visit, reference, model, keepsLeastPowers, trickleShare);
        return resting.IsFeasible ? resting : new(visit, reference, model, keepsLeastPowers, trickleShare, restsAfterDischarge: false);
    }

    /// <summary>The modes of changes that keep the least powers.</summary>
    public static FixedModes[] Keeping(Problem problem, double[][] rounded, DegradationModel model) =>
        [.. problem.Visits.Zip(rounded, (visit, changes) => Of(visit, changes, model, keepsLeastPowers: true))];

    public EnergyPath Path()
    {
        double energy = 0;
        double[] energies = Array.ConvertAll(Reference, change => energy += change);
        EnergyPath path = new(_visit, Steps, energies);
        List<(int From, int End, bool Charges)> runs = Runs();
        if (_hasWindows)
        {
            runs.FindAll(run => !run.Charges).ForEach(run => FixedCycles.AddWindow(path, run.From, run.End));
        }
        else if (runs.Exists(run => !run.Charges))
        {
            FixedCycles.AddRainflow(path, runs.Select(run => (run.End, energies[run.End - 1], run.Charges)));
        }

        return path;
    }

    /// <summary>The runs in one direction. Idle periods do not end one.</summary>
    private List<(int From, int End, bool Charges)> Runs()
    {
        List<(int From, int End, bool Charges)> runs = [];
        foreach ((int t, ChainStep step) in Steps.Index().Where(entry => !entry.Item.IsIdle))
        {
            if (runs.Count > 0 && runs[^1].Charges == step.Most > 0)
            {
                runs[^1] = runs[^1] with { End = t + 1 };
            }
            else
            {
                runs.Add((t, t + 1, step.Most > 0));
            }
        }

        return runs;
    }
}
