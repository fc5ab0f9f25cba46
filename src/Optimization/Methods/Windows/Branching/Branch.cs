using V2GService.Optimization.Model;

namespace V2GService.Optimization.Methods.Windows.Branching;

/// <summary>Whether a visit is in a window in a period. With no period, how many windows it has.</summary>
internal readonly record struct Decision(int Visit, int? Period);

/// <summary>A way to split a node of the tree.</summary>
/// <param name="Decision">What is decided.</param>
/// <param name="Down">The child with less.</param>
/// <param name="Up">The child with more.</param>
/// <param name="Fraction">How far the node is from Down toward Up.</param>
/// <param name="Guess">Its promise before it has been tried, 0 to 1: high where the node both charges and discharges.</param>
internal sealed record Branch(Decision Decision, Restriction Down, Restriction Up, double Fraction, double Guess)
{
    /// <summary>A weight within this of 0 or 1 is whole.</summary>
    private const double WholeWeight = 0.01;

    /// <summary>If all are, this is tried. A budget that falls just short of one more window leaves that at a weight of nearly 1.</summary>
    private const double NearlyWholeWeight = 1e-4;

    // A period's guess counts its fractional weight as these shares of a step of discharge and of charge, beside what really flows.
    private const double InsideFlow = 0.05;
    private const double OutsideFlow = 0.2;

    /// <summary>None if the node's weights are whole.</summary>
    public static List<Branch> AllOf(Problem problem, Relaxation node)
    {
        List<Branch> Beyond(double whole) =>
            [.. problem.Visits.SelectMany((visit, i) => OnCount(i, node, whole).Concat(OnPeriods(i, visit, node, whole)))];

        return Beyond(WholeWeight) is [_, ..] branches ? branches : Beyond(NearlyWholeWeight);
    }

    /// <summary>Whether the two decide about the same, so that trying one tells about the other.</summary>
    public bool IsLike(Branch other) =>
        other.Decision == Decision || (other.Decision.Visit == Decision.Visit && other.Decision.Period - Decision.Period is -1 or 1);

    private static IEnumerable<Branch> OnCount(int i, Relaxation node, double whole)
    {
        Restriction restriction = node.Restrictions[i];
        double count = node.Columns[i].Sum(column => column.Weight), part = count - Math.Floor(count);
        if (part > whole && part < 1 - whole && (int)count >= restriction.Fewest && (int)count < restriction.Most)
        {
            Restriction fewer = restriction with { Most = (int)count }, more = restriction with { Fewest = (int)count + 1 };
            yield return new Branch(new Decision(i, null), fewer, more, part, 2 * part * (1 - part));
        }
    }

    private static IEnumerable<Branch> OnPeriods(int i, Visit visit, Relaxation node, double whole)
    {
        Restriction restriction = node.Restrictions[i];
        for (int t = 0; t < visit.Periods && node.Columns[i].Length > 0; t++)
        {
            WindowColumn[] covering = Array.FindAll(node.Columns[i], column => column.Covers(t));
            double inside = covering.Sum(column => column.Weight);
            if (inside > whole && inside < 1 - whole && restriction.InWindow[t] is null)
            {
                double loss = covering.Sum(column => column.Weight * column.LossKwh[t - column.Window.First]) / visit.StepKwh;
                double gain = (node.Changes![i][t] / visit.StepKwh) + loss;
                double guess = 2 * (loss + (InsideFlow * inside)) * 2 * (gain + (OutsideFlow * (1 - inside)));
                yield return new Branch(new Decision(i, t), restriction.With(t, false), restriction.With(t, true), inside, guess);
            }
        }
    }
}
