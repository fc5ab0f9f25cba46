using System.Numerics;
using System.Runtime.CompilerServices;
using V2GService.Optimization.Model;

namespace V2GService.Optimization.InteriorPoint;

/// <summary>
/// What one thread's vehicles add up to in a pass, and its scratch space. Vectors over the coupling have T + 1 entries:
/// the fleet's power in each period, then its degradation.
/// </summary>
internal sealed class Totals
{
    public Totals(int[] band, int mostVariables, int mostPeriods, int mostMarkers)
    {
        int periods = band.Length - 1;
        Band = band;
        Stride = Dense.Pad(periods + 1) + Dense.Width;
        Level = new double[periods + 1];
        Drift = new double[periods + 1];
        Compliance = new double[(periods + 1) * Stride];
        Matrix = new double[mostVariables * Dense.Pad(mostPeriods)];
        Vector = new double[Dense.Pad(mostVariables)];
        Markers = new Vector<double>[mostMarkers];
    }

    /// <summary>Power and degradation at the current point.</summary>
    public double[] Level { get; }

    /// <summary>How they would move in a Newton step if prices stayed as they are.</summary>
    public double[] Drift { get; }

    /// <summary>A·H⁻¹·Aᵀ, lower triangle: how far they give way to a change of prices.</summary>
    public double[] Compliance { get; }

    /// <summary>By row of the compliance, the first column that can be non-zero: two periods are tied only by a stay that covers both.</summary>
    public int[] Band { get; }

    public int Stride { get; }

    public double[] Matrix { get; }

    public double[] Vector { get; }

    public Vector<double>[] Markers { get; }

    public Sums Sums;

    public static int[] BandOf(int periods, IEnumerable<Visit> visits)
    {
        int[] band = [.. Enumerable.Range(0, periods), 0];
        foreach (Visit visit in visits)
        {
            for (int t = visit.First; t < visit.First + visit.Periods; t++)
            {
                band[t] = Math.Min(band[t], visit.First);
            }
        }

        return band;
    }

    /// <summary>One row's band, with the few entries right of the diagonal that vector stores spill into.</summary>
    public Span<double> ComplianceRow(int row) => Compliance.AsSpan((row * Stride) + Band[row], row - Band[row] + Dense.Width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyCompliance(double[] vector, double[] product)
    {
        for (int r = 0; r < Band.Length; r++)
        {
            double sum = Compliance[(r * Stride) + r] * vector[r];
            for (int c = Band[r]; c < r; c++)
            {
                sum += Compliance[(r * Stride) + c] * vector[c];
                product[c] += Compliance[(r * Stride) + c] * vector[r];
            }

            product[r] = sum;
        }
    }
}

/// <summary>The scalar results of a pass.</summary>
internal struct Sums
{
    /// <summary>Σ slack · dual.</summary>
    public double Complementarity;

    /// <summary>The Lagrangian less the objective, plus the least that the dual residuals can add within the variables' ranges.</summary>
    public double BoundShift;

    /// <summary>The part of the gap that is owed to dual residuals.</summary>
    public double DualError;

    /// <summary>The worst violation of a row, as a multiple of what is tolerated.</summary>
    public double Violation;

    /// <summary>How much more the cycles cost by the exact Φ than by the hinges.</summary>
    public double HingeError;

    /// <summary>The largest share of a slack, and of a dual, that a full step uses up.</summary>
    public double PrimalUse, DualUse;

    /// <summary>Σ dual·Δslack, Σ slack·Δdual and Σ Δslack·Δdual: they give the complementarity after any step.</summary>
    public double PrimalTerm, DualTerm, CrossTerm;

    public void Add(in Sums other)
    {
        Complementarity += other.Complementarity;
        BoundShift += other.BoundShift;
        DualError += other.DualError;
        HingeError += other.HingeError;
        PrimalTerm += other.PrimalTerm;
        DualTerm += other.DualTerm;
        CrossTerm += other.CrossTerm;
        Violation = Math.Max(Violation, other.Violation);
        PrimalUse = Math.Max(PrimalUse, other.PrimalUse);
        DualUse = Math.Max(DualUse, other.DualUse);
    }
}
