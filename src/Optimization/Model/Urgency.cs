namespace V2GService.Optimization.Model;

/// <summary>
/// A vehicle's priority as a weight on its missing energy, for the searches that weigh all needs at once. With no priorities, both are 1.
/// </summary>
/// <param name="Weight">Against the same kind of need of a vehicle of the lowest priority.</param>
/// <param name="HighestWeight">That of the lot's highest priority.</param>
internal readonly record struct Urgency(double Weight, double HighestWeight)
{
    /// <summary>Each priority weighs this many times the next below it, which no losses make up for.</summary>
    private const double Ratio = 4;

    /// <summary>More priorities than so many steps share the same range of weights, which the solvers can still resolve.</summary>
    private const double MostSteps = 3;

    public static Urgency None => new(1, 1);

    /// <summary>By vehicle.</summary>
    public static Urgency[] Of(Lot lot)
    {
        int[] priorities = [.. lot.Stays.Select(stay => stay.Vehicle.Priority ?? 0)], levels = [.. priorities.Distinct().Order()];
        double WeightOf(int level) => Math.Pow(Ratio, level * Math.Min(1, MostSteps / (levels.Length - 1)));

        return Array.ConvertAll(priorities, own => new Urgency(WeightOf(Array.BinarySearch(levels, own)), WeightOf(levels.Length - 1)));
    }
}
