using V2GService.Optimization.Model;
using V2GService.Optimization.Programs;
using V2GService.Optimization.Search.Polishing;
using static V2GService.Testing.Lots;

namespace V2GService.Optimization.Tests;

/// <summary>The three ways in which programs count cycles, against the schedule check's own count.</summary>
public class HingesTests
{
    private const int Periods = 16;

    private static readonly Visit Visit = Parts.ProblemOf(Of(new double[Periods], Car(until: Periods))).Visits[0];

    [Theory]
    [InlineData(4, 0.12)]
    [InlineData(8, 0.04)]
    [InlineData(48, 0.002)]
    public void Hinges_never_overrate_a_depth_and_come_close_where_they_are_placed(int count, double mostLoss)
    {
        Hinges hinges = new(Visit, 10, 10, count);
        double ByHinges(double depth) => hinges.Weights.Zip(hinges.Knees, (weight, knee) => weight * Math.Max(0, depth - knee)).Sum();

        Assert.All(Enumerable.Range(0, 400), k => Assert.True(ByHinges(k / 10.0) <= Visit.Wear.Ppm(k / 10.0) + 1e-9));
        Assert.All(Enumerable.Range(50, 51), k => Assert.True(ByHinges(k / 10.0) >= (1 - mostLoss) * Visit.Wear.Ppm(k / 10.0)));
    }

    [Fact]
    public void The_laziest_markers_and_the_hinges_error_add_up_to_the_rainflow_count()
    {
        Hinges hinges = new(Visit, 4, 9, 8);
        foreach (double[] path in Paths())
        {
            double paid = 0;
            foreach ((double weight, double knee) in hinges.Weights.Zip(hinges.Knees))
            {
                double marker = 0;
                foreach (double energy in path)
                {
                    paid += weight * Math.Max(0, marker - energy - knee);
                    marker = Math.Clamp(marker, energy, energy + knee);
                }
            }

            Assert.Equal(Counted(path), paid + hinges.ErrorPpm(Visit.CycleDepths(path, new CycleCounter())), 1e-9);
        }
    }

    [Fact]
    public void Fixed_cycles_cost_the_rainflow_count_on_every_path_that_keeps_their_rows()
    {
        Random random = new(3);
        int checkedPaths = 0;
        foreach (double[] path in Paths())
        {
            double[] changes = [.. path.Select((energy, t) => energy - (t > 0 ? path[t - 1] : 0))];
            EnergyPath fixedPath = new FixedModes(Visit, changes, DegradationModel.Rainflow, keepsLeastPowers: false).Path();
            VehicleProgram program = fixedPath.Program;
            double[] values = [.. program.Variables.ToArray().Select(variable => variable.Start + (0.6 * random.NextDouble()))];
            if (Enumerable.Range(0, program.Rows.Count).All(row => program.Rows.Dot(row, values) <= program.Limits[row]))
            {
                double cost =
                    program.DepthCosts.Select((depth, w) => depth.Curve.Ppm(program.Depths.Dot(w, values) + depth.OffsetKwh)).Sum();
                Assert.Equal(Counted(values), cost + program.OffsetPpm, 1e-5);
                checkedPaths++;
            }
        }

        Assert.InRange(checkedPaths, 20, 500);
    }

    private static double Counted(double[] path) => Degradation.RainflowDepths([0, .. path]).Sum(Visit.Wear.Ppm);

    private static IEnumerable<double[]> Paths()
    {
        Random random = new(5);
        return Enumerable.Range(0, 500).Select(_ => Enumerable.Range(0, Periods).Select(_ => (double)random.Next(9)).ToArray());
    }
}
