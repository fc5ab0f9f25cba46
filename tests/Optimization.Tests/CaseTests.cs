using System.Text.Json;
using System.Text.Json.Nodes;
using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Tests;

/// <summary>Tiny instances whose answers can be worked out by hand, by every method and engine.</summary>
public class CaseTests
{
    public static TheoryData<string, string, string> Cases()
    {
        TheoryData<string, string, string> all = [];
        foreach (string path in Directory.GetFiles(Path.Combine(Lots.Root, "tests", "cases")).Where(path => !File.ReadAllText(path).Contains("refusedAt")))
        {
            foreach ((string method, string engine) in new[] { ("windows", "Simplex"), ("windows", "InteriorPoint"), ("bigM", "BySize"), ("rainflow", "Simplex"), ("rainflow", "InteriorPoint") })
            {
                all.Add(Path.GetFileName(path), method, engine);
            }
        }

        return all;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_front_is_the_one_worked_out_by_hand(string file, string method, string engine)
    {
        JsonNode given = JsonNode.Parse(File.ReadAllText(Path.Combine(Lots.Root, "tests", "cases", file)))!;
        SolveOptions options = given["options"].Deserialize<SolveOptions>(Lots.JsonOptions)! with
        {
            TargetGap = 0.0005,
            DegradationModel = method == "rainflow" ? DegradationModel.Rainflow : DegradationModel.RisingEdge,
            Formulation = method == "bigM" ? Formulation.BigM : Formulation.Windows,
        };

        Front front = Audit.Solve(given["instance"].Deserialize<Instance>(Lots.JsonOptions)!, options, Enum.Parse<Engine>(engine)).Front;

        double[] ramps = (given[method] ?? given["expect"])!["ramps"].Deserialize<double[]>()!;
        Assert.Equal(ramps.Length, front.Points.Length);
        Assert.All(front.Points, point =>
        {
            Assert.Equal(ramps[point.Index], point.Metrics.Ramp, 0.01 + (0.001 * front.Baselines!.G2v.Ramp));
            Assert.True(point.RampLowerBound <= ramps[point.Index] + 0.001);
        });
        Assert.Equal(
            given["expect"]!["missingKwh"]?.Deserialize<Dictionary<string, double>>() ?? [],
            front.Shortfalls.ToDictionary(shortfall => shortfall.VehicleId, shortfall => Math.Round(shortfall.MissingKwh, 4)));
        Assert.DoesNotContain(front.Warnings, warning => warning.Code is "numericalFallback" or "timeLimit");
    }
}
