namespace V2GService.Optimization.Search.Finishing;

/// <summary>
/// Moves some energy in one direction in a few unbroken runs of periods, as near to wanted amounts as a least power allows. It is a
/// shortest path over on and off, with a price on each start and a shift of all amounts that is found by bisection.
/// </summary>
/// <param name="wanted">By period, what would suit the fleet best.</param>
/// <param name="least">By period, the least amount if it is on.</param>
/// <param name="most">By period, the most; below the least where it cannot be on.</param>
/// <param name="startCost">What a start costs, against squared distances from the wanted amounts.</param>
internal sealed class RunChooser(double[] wanted, double[] least, double[] most, double startCost)
{
    private const int Halvings = 16;

    /// <summary>The amounts, which add up to the energy if they can.</summary>
    public double[] Amounts(double energyKwh)
    {
        double reach = wanted.Max(Math.Abs) + most.Max() + Math.Sqrt(startCost) + (startCost / most.Max());
        double shift = LeastShift(reach, energyKwh, trial => Total(BestRuns(trial), trial));
        bool[] on = BestRuns(shift);
        TrimTo(on, energyKwh);
        shift = LeastShift(reach, energyKwh, trial => Total(on, trial));
        return [.. on.Select((isOn, t) => isOn ? Amount(t, shift) : 0)];
    }

    private static double LeastShift(double reach, double energyKwh, Func<double, double> total)
    {
        (double low, double high) = (-reach, reach);
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = total(middle) < energyKwh ? (middle, high) : (low, middle);
        }

        return high;
    }

    private double Amount(int t, double shift) => Math.Min(Math.Max(wanted[t] + shift, least[t]), most[t]);

    private double Total(bool[] on, double shift)
    {
        double total = 0;
        for (int t = 0; t < on.Length; t++)
        {
            total += on[t] ? Amount(t, shift) : 0;
        }

        return total;
    }

    private bool[] BestRuns(double shift)
    {
        int n = wanted.Length;
        (bool[] onCameFromOn, bool[] offCameFromOn) = (new bool[n], new bool[n]);
        (double on, double off) = (double.PositiveInfinity, 0);
        for (int t = 0; t < n; t++)
        {
            double aim = wanted[t] + shift, miss = Amount(t, shift) - aim;
            (onCameFromOn[t], offCameFromOn[t]) = (on <= off + startCost, on < off);
            double ifOn = most[t] > 0 && most[t] >= least[t] ? Math.Min(on, off + startCost) + (miss * miss) : double.PositiveInfinity;
            (on, off) = (ifOn, Math.Min(on, off) + (aim * aim));
        }

        bool[] chosen = new bool[n];
        bool isOn = on < off;
        for (int t = n - 1; t >= 0; t--)
        {
            chosen[t] = isOn;
            isOn = isOn ? onCameFromOn[t] : offCameFromOn[t];
        }

        return chosen;
    }

    /// <summary>Where the wanted amounts are level, a whole run comes on at once. Its ends go again while it would give too much.</summary>
    private void TrimTo(bool[] on, double energyKwh)
    {
        double leastTotal = Total(on, double.NegativeInfinity), mostTotal = Total(on, double.PositiveInfinity);
        while (leastTotal > energyKwh)
        {
            bool IsEnd(int t) => on[t] && (t == 0 || t == on.Length - 1 || !on[t - 1] || !on[t + 1]);

            int[] ends = [.. Enumerable.Range(0, on.Length).Where(t => IsEnd(t) && mostTotal - most[t] >= energyKwh)];
            if (ends.Length == 0)
            {
                return;
            }

            int weakest = ends.MinBy(t => wanted[t]);
            (on[weakest], leastTotal, mostTotal) = (false, leastTotal - least[weakest], mostTotal - most[weakest]);
        }
    }
}
