namespace V2GService.Optimization.Model;

/// <summary>Sign × what a group's vehicles draw at one instant ≤ Kw. A vehicle that is plugged in then draws its p / v.</summary>
/// <param name="Limit">Which limit it stands for, as an index into the lot's.</param>
/// <param name="Group">Whose power it sums.</param>
/// <param name="Period">The period.</param>
/// <param name="At">The instant, in periods after the start.</param>
/// <param name="Sign">+1 for import, −1 for export.</param>
/// <param name="Kw">The room that the vehicles have. Where it is negative, they must relieve the limit.</param>
/// <param name="ReachKw">The most that they could reach.</param>
internal readonly record struct SharedRow(int Limit, int Group, int Period, double At, int Sign, double Kw, double ReachKw)
{
    /// <summary>Whether it stands for a <see cref="Hold"/>, which the schedule check does not know. It sums mean powers.</summary>
    public bool IsHold { get; init; }
}

/// <summary>A visit's power in one of its own periods enters the rows From up to End with this weight.</summary>
internal readonly record struct RowSpan(int Period, int From, int End, double Weight);

/// <summary>Vehicles that share rows. Most groups nest, so each one's rows can be eliminated within its own subtree.</summary>
/// <param name="Parent">The next group up; −1 for the whole fleet, which is group 0.</param>
/// <param name="First">The first period of any member.</param>
/// <param name="End">One past the last.</param>
/// <param name="Changes">The instants inside periods at which a member plugs in or out, ascending.</param>
internal sealed record VehicleGroup(int Parent, int First, int End, double[] Changes)
{
    /// <summary>Whether it stands outside the tree, with a weight for each member, as the vehicles on one line do.</summary>
    public bool IsWeighted { get; init; }

    /// <summary>Whether a member plugs in or out inside a period.</summary>
    public bool ChangesIn(int period) => ~Array.BinarySearch(Changes, (double)period) is int next && next < Changes.Length
        && Changes[next] < period + 1;
}

/// <summary>The linear rows that tie vehicles together, each over some vehicles in one period.</summary>
/// <param name="Groups">Each after its parent.</param>
/// <param name="Rows">By group, period, sign and instant.</param>
/// <param name="Bundles">The runs of rows that share a group, a period and a sign. They tend to bind together.</param>
/// <param name="GroupOf">By the vehicle's index in the instance, its smallest group.</param>
/// <param name="Spans">By the vehicle's index in the instance, where its power enters, in order of period.</param>
internal sealed record SharedRows(VehicleGroup[] Groups, SharedRow[] Rows, (int From, int End)[] Bundles, int[] GroupOf, RowSpan[][] Spans)
{
    /// <summary>How far rows are loosened, so that a limit of zero still leaves an interior. The check allows twenty times this.</summary>
    public const double LoosenedKw = 1e-6;

    /// <summary>Whether all rows belong to groups that nest.</summary>
    public bool IsTree { get; } = Array.TrueForAll(Rows, row => !Groups[row.Group].IsWeighted);

    /// <summary>Sets each row's left side, given each visit's power in its own periods.</summary>
    public void Measure(IReadOnlyList<Visit> visits, IReadOnlyList<double[]> powersKw, double[] loads)
    {
        // Each span is two entries in a list of differences, so the work does not grow with the instants in a period.
        Array.Clear(loads);
        for (int i = 0; i < visits.Count && Rows.Length > 0; i++)
        {
            double[] kw = powersKw[i];
            foreach (ref readonly RowSpan span in Spans[visits[i].Index].AsSpan())
            {
                loads[span.From] += span.Weight * kw[span.Period];
                if (span.End < loads.Length)
                {
                    loads[span.End] -= span.Weight * kw[span.Period];
                }
            }
        }

        for (int row = 1; row < loads.Length; row++)
        {
            loads[row] += loads[row - 1];
        }
    }

    /// <summary>Adds what the rows' multipliers make a kW cost in each of a visit's periods.</summary>
    public void AddPrices(Visit visit, double[] duals, double[] perKw)
    {
        foreach (RowSpan span in Spans[visit.Index])
        {
            for (int row = span.From; row < span.End; row++)
            {
                perKw[span.Period] += span.Weight * duals[row];
            }
        }
    }
}
