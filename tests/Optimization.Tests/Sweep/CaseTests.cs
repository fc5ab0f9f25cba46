using System.Text.Json;
using System.Text.Json.Nodes;
using V2GService.Optimization.Engines;

namespace V2GService.Optimization.Tests;

/// <summary>Tiny instances whose answers can be worked out by hand, by every method and engine.</summary>
public class CaseTests
{
    private static readonly string Folder = Path.Combine(Lots.Root, "tests", "cases");

    private static readonly (string Method, string Engine)[] Ways =
        [("windows", "Simplex"), ("windows", "InteriorPoint"), ("bigM", "BySize"), ("rainflow", "Simplex"), ("rainflow", "InteriorPoint")];

    private static readonly string[] BeyondBigM = ["totalCost", "curtailsSolar", "worthPerKwh"];

    public static TheoryData<string, string, string> Cases()
    {
        TheoryData<string, string, string> all = [];
        IEnumerable<string> files = Directory.GetFiles(Folder, "*.json", SearchOption.AllDirectories);
        foreach (string path in files.Where(path => !File.ReadAllText(path).Contains("refusedAt")))
        {
            bool isBeyondBigM = Array.Exists(BeyondBigM, File.ReadAllText(path).Contains);
            foreach ((string method, string engine) in Ways.Where(way => way.Method != "bigM" || !isBeyondBigM))
            {
                all.Add(Path.GetRelativePath(Folder, path), method, engine);
            }
        }

        return all;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_front_is_the_one_worked_out_by_hand(string file, string method, string engine)
    {
        JsonNode given = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, file)))!;
        SolveOptions options = given["options"].Deserialize<SolveOptions>(Lots.JsonOptions)! with
        {
            TargetGap = 0.0005,
            DegradationModel = method == "rainflow" ? DegradationModel.Rainflow : DegradationModel.RisingEdge,
            Formulation = method == "bigM" ? Formulation.BigM : Formulation.Windows,
        };
        JsonNode? Expected(string name) => given[method == "rainflow" ? method : "risingEdge"]?[name] ?? given["expect"]![name];

        Instance instance = given["instance"].Deserialize<Instance>(Lots.JsonOptions)!;
        Solution solution = Audit.Solve(instance, options, Enum.Parse<Engine>(engine));
        Front front = solution.Front;

        if ((Expected("ramps") ?? Expected("values"))?.Deserialize<double[]>() is { } values)
        {
            double within = (double?)Expected("within") ?? 0.01 + (0.001 * values.Max());
            Assert.Equal(
                values, front.Points.Select(point => point.Metrics.ValueOf(options.Objective)), (a, b) => Math.Abs(a - b) <= within);
            Assert.All(front.Points, point => Assert.True(point.LowerBound <= values[point.Index] + 0.003));
        }

        JsonNode last = JsonSerializer.SerializeToNode(front.Points[^1].Metrics, Lots.JsonOptions)!;
        last["lowestKw"] = ScheduleMetrics.NetLoadKw(Lot.From(instance), solution.Schedules[^1]).Min();
        foreach ((string metric, double[] range) in Expected("last")?.Deserialize<Dictionary<string, double[]>>() ?? [])
        {
            Assert.InRange((double)last[metric]!, range[0], range[1]);
        }

        if (Expected("front")?["leastPpm"]?.Deserialize<double[]>() is [double least, double most])
        {
            Assert.InRange(front.LeastPpm!.Value, least, most);
        }

        foreach ((Vehicle vehicle, PowerProfile own) in instance.Vehicles.Zip(solution.Schedules[^1].Vehicles))
        {
            Assert.All(Expected("powerKw")?[vehicle.Id]?.Deserialize<double[]>() ?? [], (kw, t) => Assert.Equal(kw, own[t], 0.05));
        }

        Assert.True((string?)Expected("warning") is not { } code || front.Warnings.Any(warning => warning.Code == code));
        Assert.Equal(
            Expected("missingKwh")?.Deserialize<Dictionary<string, double>>() ?? [],
            front.Shortfalls.ToDictionary(shortfall => shortfall.VehicleId, shortfall => Math.Round(shortfall.MissingKwh, 4)));
        Assert.DoesNotContain(front.Warnings, warning => warning.Code is "numericalFallback" or "timeLimit");
    }
}
