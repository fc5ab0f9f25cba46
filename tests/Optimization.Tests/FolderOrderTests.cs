using System.Text.RegularExpressions;

namespace V2GService.Optimization.Tests;

public class FolderOrderTests
{
    private static readonly string Root = Path.Combine(Lots.Root, "src", "Optimization");
    private static readonly string[] Order =
        ["Numerics", "Model", "Programs", "Objectives", "Engines", "Search", "Methods", "Sweep", "Live", "Online", "Questions"];

    [Fact]
    public void Each_folder_uses_only_those_before_it()
    {
        string[] folders = [.. Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder)).Except(["bin", "obj"])];
        Assert.Equal(Order.Order(), folders.Order());

        // Sweep's public types are in the root namespace, so they could be used without naming their folder.
        string NamesOf(string folder) => $@"Optimization\.{folder}\b|(?<![\w.]){folder}\.[A-Z]\w+\."
            + (folder == "Sweep" ? "|SweepSettings|MemoryEstimate|MpsExport|new Solution" : "");

        Assert.Empty(
            from earlier in Order.Index()
            from source in Sources(earlier.Item)
            from later in Order[(earlier.Index + 1)..]
            where Regex.IsMatch(source.Code, NamesOf(later))
            select $"{earlier.Item}/{source.Name} uses {later}");
    }

    [Theory]
    [InlineData("Engines", @"(?i)ramp|tariff|station|circuit|emission")]
    [InlineData("Methods", @"\bRamp\b|Tariff|Station|Circuit")]
    [InlineData("Search", @"\bRamp\b|Tariff|Station|Circuit")]
    public void Solvers_know_no_objective_and_no_limit_by_name(string folder, string names) =>
        Assert.Empty(Sources(folder).Where(source => Regex.IsMatch(source.Code, names)).Select(source => source.Name));

    private static IEnumerable<(string Name, string Code)> Sources(string folder) => Directory
        .EnumerateFiles(Path.Combine(Root, folder), "*.cs", SearchOption.AllDirectories)
        .Select(file => (Path.GetFileNameWithoutExtension(file), Regex.Replace(File.ReadAllText(file), "//.*", "")));
}
