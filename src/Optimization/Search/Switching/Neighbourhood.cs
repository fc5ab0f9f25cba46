using V2GService.Optimization.Model;

namespace V2GService.Optimization.Search.Switching;

/// <summary>The part of a schedule that one MILP may change. Every other vehicle keeps its power.</summary>
/// <param name="Switching">The visits that may change their modes.</param>
/// <param name="Following">The visits that keep their modes, but may change their power.</param>
/// <param name="From">The first period in which modes may change.</param>
/// <param name="End">One past the last.</param>
internal sealed record Neighbourhood(int[] Switching, int[] Following, int From, int End)
{
    /// <summary>A MILP holds at most so many vehicle periods. HiGHS takes seconds for the first LP of a larger one.</summary>
    public const int MostVehiclePeriods = 400;

    /// <summary>At most so many vehicles change their modes together, unless it is the whole lot.</summary>
    private const int MostSwitching = 5;

    public static Neighbourhood WholeLot(Problem problem) => new([.. Enumerable.Range(0, problem.Visits.Length)], [], 0, problem.Periods);

    /// <summary>
    /// A few vehicles that are there with one visit, over about so many of their periods around a random moment of its stay. Null
    /// if that stay is too long for a MILP.
    /// </summary>
    public static Neighbourhood? Around(Problem problem, int seed, int switchingPeriods, Random random)
    {
        Visit[] visits = problem.Visits;
        int moment = visits[seed].First + random.Next(visits[seed].Periods);
        int Distance(int i) => Math.Max(0, Math.Max(visits[i].First - moment, moment - (visits[i].First + visits[i].Periods - 1)));
        int room = MostVehiclePeriods;
        List<int> chosen = [];
        foreach (int i in Enumerable.Range(0, visits.Length).OrderBy(i => i == seed ? -1 : Distance(i) + random.NextDouble()))
        {
            if (visits[i].Periods <= room)
            {
                chosen.Add(i);
                room -= visits[i].Periods;
            }
        }

        if (!chosen.Contains(seed))
        {
            return null;
        }

        int[] switching = [.. chosen.Take(random.Next(1, MostSwitching + 1))];
        Neighbourhood found = new(switching, [.. chosen.Skip(switching.Length)], moment, moment + 1);
        for (int reach = 1; reach < problem.Periods && found.SwitchingPeriods(problem) < switchingPeriods; reach++)
        {
            found = found with { From = moment - reach, End = moment + reach };
        }

        return found;
    }

    public int SwitchingPeriods(Problem problem) => Switching
        .Select(i => problem.Visits[i])
        .Sum(visit => Math.Max(0, Math.Min(End, visit.First + visit.Periods) - Math.Max(From, visit.First)));
}
