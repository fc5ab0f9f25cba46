using V2GService.Optimization.Model;

namespace V2GService.Optimization.Programs;

/// <summary>Degradation by the exact Φ, for a path on which every period's direction is fixed.</summary>
internal static class FixedCycles
{
    /// <summary>
    /// risingEdge: a window from one edge to another costs Φ of its depth, and is at least the least depth (Eqs. 26, 29).
    /// </summary>
    public static void AddWindow(EnergyPath path, int fromEdge, int toEdge)
    {
        VehicleProgram program = path.Program;
        (int top, int bottom) = (path.Chain.At(fromEdge), path.Chain.At(toEdge));
        program.CapPpm = program.Visit.CapPpm;
        if (top != bottom)
        {
            program.Depths.Add(top, 1).Add(bottom, -1);
            program.EndDepth(program.Visit.Wear);
            program.Rows.Add(top, -1).Add(bottom, 1);
            program.AtMost(program.LoosenedKwh - program.Visit.LeastDepth);
        }
    }

    /// <summary>
    /// rainflow: the turning points are known, and which of them pair up depends only on how some compare. Each comparison is kept
    /// as it comes out on a reference path, by one row, so the count is exact for every solution.
    /// </summary>
    /// <param name="path">The program to add to.</param>
    /// <param name="turns">The edges at which a run in one direction ends, each with its energy on the reference path.</param>
    public static void AddRainflow(EnergyPath path, IEnumerable<(int Edge, double Kwh, bool IsPeak)> turns)
    {
        VehicleProgram program = path.Program;
        Visit visit = program.Visit;
        program.CapPpm = visit.CapPpm;
        program.OffsetPpm = -visit.OpenPpm;
        List<Turn> open = [];
        foreach (Turn turn in Falling(visit, turns.Select(turn => new Turn(path.Chain.At(turn.Edge), turn.Kwh, turn.IsPeak))))
        {
            open.Add(turn);
            while (open.Count > 2 && KeepOrder(program, open[^3], turn))
            {
                AddCycle(program, open[^3], open[^2]);
                open.RemoveRange(open.Count - 3, 2);
            }
        }

        for (int i = 1; i < open.Count; i += 2)
        {
            AddCycle(program, open[i - 1], open[i]);
        }
    }

    /// <summary>The history's turns and the path's, from the first peak to the last valley. A rise at either end costs nothing.</summary>
    private static List<Turn> Falling(Visit visit, IEnumerable<Turn> own)
    {
        double[] past = visit.OpenTurns;
        List<Turn> turns = [.. past.Select((kwh, i) => new Turn(-1, kwh, i > 0 ? kwh > past[i - 1] : past.Length == 1 || kwh > past[1]))];
        foreach (Turn turn in own)
        {
            if (turns[^1].IsPeak == turn.IsPeak)
            {
                turns.RemoveAt(turns.Count - 1);
            }

            turns.Add(turn);
        }

        int first = turns[0].IsPeak ? 0 : 1, end = turns[^1].IsPeak ? turns.Count - 1 : turns.Count;
        return first < end ? turns[first..end] : [];
    }

    /// <summary>Returns whether a turn goes at least as far as an earlier one of its kind, which closes that one's cycle.</summary>
    private static bool KeepOrder(VehicleProgram program, Turn earlier, Turn later)
    {
        bool closes = later.IsPeak ? later.Kwh >= earlier.Kwh : later.Kwh <= earlier.Kwh;
        if (later.Variable >= 0)
        {
            int sign = closes == later.IsPeak ? 1 : -1;
            program.Rows.Add(earlier.Variable, sign).Add(later.Variable, -sign);
            program.AtMost(program.LoosenedKwh - (sign * earlier.Constant));
        }

        return closes;
    }

    private static void AddCycle(VehicleProgram program, Turn earlier, Turn later)
    {
        int sign = earlier.IsPeak ? 1 : -1;
        if (later.Variable < 0)
        {
            program.OffsetPpm += program.Visit.Wear.Ppm(sign * (earlier.Kwh - later.Kwh));
            return;
        }

        program.Depths.Add(earlier.Variable, sign).Add(later.Variable, -sign);
        program.EndDepth(program.Visit.Wear, sign * earlier.Constant);
    }

    /// <summary>A turning point: a variable, or −1 for one of the history.</summary>
    private readonly record struct Turn(int Variable, double Kwh, bool IsPeak)
    {
        public double Constant => Variable < 0 ? Kwh : 0;
    }
}
