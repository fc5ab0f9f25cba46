using System.Text.RegularExpressions;

namespace V2GService.Service.Tests;

/// <summary>Each folder uses only those before it. Files at a project's root come first, but for those that wire it together.</summary>
public class FolderOrderTests
{
    [Theory]
    [InlineData("Infrastructure", "Storage Generation Import Exports Jobs Studies Sites Reports Questions Webhooks", "Wiring")]
    [InlineData("Infrastructure.Import", "Bytes Sheets Tables Columns Values Records Instances", "")]
    [InlineData("Api", "Http Security Instances Jobs Results Studies Sites Questions Operations Docs Commands", "ServiceHost Program")]
    public void Each_folder_uses_only_those_before_it(string project, string order, string wiring)
    {
        string root = FolderOf(project);
        string[] folders = order.Split(' ');
        List<string> breaches = [];
        foreach (string file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            string[] path = Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar);
            bool wires = path is [var name] && wiring.Split(' ').Contains(Path.GetFileNameWithoutExtension(name));
            if (wires || path[0] is "bin" or "obj")
            {
                continue;
            }

            string source = File.ReadAllText(file);
            int place = Array.IndexOf(folders, path[0]);
            if (path.Length > 1)
            {
                Assert.True(place >= 0, $"{project}/{path[0]} has no place in the order.");

                // A type in another folder's namespace could be used without naming its own.
                Assert.Contains($"namespace V2GService.{project}.{path[0]}", source);
            }

            IEnumerable<string> later = folders[(place + 1)..].Concat(wiring.Split(' ', StringSplitOptions.RemoveEmptyEntries));
            breaches.AddRange(later.Where(other => Uses(source, project, other)).Select(other => $"{string.Join('/', path)} uses {other}"));
        }

        Assert.Empty(breaches);
    }

    [Theory]
    [InlineData("using V2GService.Infrastructure.Jobs;", true)]
    [InlineData("using static V2GService.Infrastructure.Jobs.JobStore;", true)]
    [InlineData("Infrastructure.Jobs.Job job;", true)]
    [InlineData("List<Jobs.Job> jobs;", true)]
    [InlineData("context.Jobs.Where(job => job.Done > 0);", false)]
    [InlineData("int waiting = Jobs.Count;", false)]
    [InlineData("/// <summary>Written by <see cref=\"Jobs.JobLease\"/>.</summary>", false)]
    public void Using_directives_and_qualified_names_count_as_use(string source, bool counts) =>
        Assert.Equal(counts, Uses(source, "Infrastructure", "Jobs"));

    private static string FolderOf(string project) => Path.Combine([Lots.Root, "src", .. project.Split('.')]);

    private static bool Uses(string source, string project, string folder)
    {
        string code = Regex.Replace(source, @"^\s*//.*$", "", RegexOptions.Multiline);
        if (Regex.IsMatch(code, $@"\b{project}\.{folder}\b"))
        {
            return true;
        }

        // A name may start at the folder. A property can be called the same, so a type of that folder must follow.
        string path = Path.Combine(FolderOf(project), folder);
        return Directory.Exists(path) && Regex.Matches(code, $@"(?<![\w.]){folder}\.(\w+)").Any(use => Declares(path, use.Groups[1].Value));
    }

    private static bool Declares(string folder, string type)
    {
        IEnumerable<string> sources = Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText);
        return sources.Any(source => Regex.IsMatch(source, $@"\b(class|record|struct|enum|interface) {type}\b"));
    }
}
