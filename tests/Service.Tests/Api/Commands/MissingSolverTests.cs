namespace V2GService.Service.Tests;

public class MissingSolverTests : CommandTests
{
    [Fact]
    public async Task Without_its_native_libraries_the_program_says_what_is_missing_once_and_still_solves()
    {
        string folder = Directory.CreateDirectory(PathOf("managed")).FullName;
        IEnumerable<string> files = Directory.GetFiles(Path.GetDirectoryName(Site.Program)!);
        foreach (string file in files.Where(file => Path.GetExtension(file) is ".dll" or ".json" or ".xml"))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        }

        // So small a lot goes to HiGHS first, and bigM goes to SCIP.
        Write("job.json", new { instance = Jobs.Small, options = new { formulation = "bigM", steps = 2 } });
        string program = Path.Combine(folder, Path.GetFileName(Site.Program));
        Outcome outcome = await Shell.TryAsync(Site.Folder, "dotnet", program, "solve", "job.json", "--quiet");

        Assert.True(outcome.Code == 0, outcome.Errors);
        Assert.Single(outcome.Errors.Split('\n'), line => line.Contains("HiGHS and SCIP cannot be loaded"));
        Assert.True(JsonIn("job-front/front.json").List("points")[^1]["metrics"].Number("dischargedKwh") > 0);
    }
}
