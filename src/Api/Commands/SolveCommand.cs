using System.CommandLine;
using System.Text.Json.Nodes;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Exports;
using V2GService.Optimization;

namespace V2GService.Api.Commands;

/// <summary>Solves a file in this process, with no server and no database.</summary>
internal sealed class SolveCommand
{
    public const string Name = "solve";

    private readonly FieldOptions _fields = new(typeof(SolveOptions));
    private readonly OcppOptions _ocpp = new();
    private readonly Argument<string> _file = new("file") { Description = "An instance or a job, as JSON; - reads standard input." };
    private readonly Option<bool> _quiet = new("--quiet", "-q") { Description = "Show no progress." };
    private readonly Option<string> _out = new("--out", "-o")
    {
        Description = "The folder for report.html, front.json and the CSV files. Default: NAME-front here, for a file NAME.json.",
        HelpName = "dir",
    };

    public SolveCommand(Func<ServiceSettings> settings)
    {
        _file.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: var word }] && Mistakes.IsFlag(word))
            {
                result.AddError("A file's name cannot begin with a dash.");
            }
        });
        Command = new Command(Name, "Compute a file's front, with no server. Options replace the job's own. Ctrl-C keeps the points found.")
        {
            _file,
            _fields.Add("degradationModel", "--model", "How wear is counted. Default: risingEdge; rainflow is far quicker."),
            _fields.Add("objective", "--objective", "What is set against wear. Default: ramp."),
            _fields.Add("steps", "--steps", "The number of budgets after zero. Default: 10."),
            _fields.Add("targetGap", "--target-gap", "Work on a point stops at this gap. Default: 0.005."),
            _fields.Add("timeLimitSeconds", "--time-limit", "Seconds for the whole front. Default: 60."),
            _out,
            _quiet,
        };
        Array.ForEach(_ocpp.All, Command.Options.Add);
        Command.SetAction((parsed, _) => RunAsync(parsed, settings()));
    }

    public Command Command { get; }

    /// <summary>The front so far if it is stopped; null if that is before the first schedule.</summary>
    private static async Task<Solution?> SolveAsync(JobFile job, ServiceSettings settings, bool quiet, CancellationToken token)
    {
        Solution? latest = null;
        SweepSettings sweep = new() { MemoryBytes = settings.JobMemoryBytes, OnProgress = soFar => Volatile.Write(ref latest, soFar) };
        Task<Solution> solving = OwnThread.RunAsync(() => ParetoSweep.Solve(job.Lot, job.Options, sweep, token), CancellationToken.None);
        await ProgressLine.FollowAsync(solving, quiet, line => line.Show(Volatile.Read(ref latest), job.Options.TimeLimitSeconds));
        try
        {
            return await solving;
        }
        catch (OperationCanceledException) when (token.IsCancellationRequested)
        {
            return latest;
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, ServiceSettings settings)
    {
        string path = parsed.GetRequiredValue(_file);
        JobFile job = Read(path, _fields.Given(parsed), settings);
        OcppRequest? ocpp = _ocpp.Given(parsed, job.Lot);
        string name = path == InputFile.StandardInput ? "input" : Path.GetFileNameWithoutExtension(path);
        string target = parsed.GetValue(_out) ?? name + "-front";
        ResultFolder folder = new(target);
        using Interruption interruption = new();
        if (await SolveAsync(job, settings, parsed.GetValue(_quiet), interruption.Token) is not { } solution)
        {
            Terminal.Tell("Stopped before the first schedule was found. Nothing was written.");
            return interruption.Code;
        }

        Front front = solution.Front with { Warnings = [.. job.Lot.Warnings.Union(solution.Front.Warnings)] };
        await folder.WriteAsync(job.Lot, solution with { Front = front });
        await folder.WriteReportAsync(job.Lot, job.Options, solution with { Front = front });
        Notice[] ofProfiles = await folder.WriteProfilesAsync(job.Lot, solution, ocpp);
        FrontTable.Lines(front).ToList().ForEach(Terminal.Print);
        Terminal.Warn([.. front.Warnings, .. ofProfiles]);
        Terminal.List("shortfall", [.. front.Shortfalls.Select(FrontTable.Describe)]);
        Terminal.List("limit passed", [.. FrontTable.LimitsPassed(job.Lot, solution)]);
        Terminal.Tell($"{(front.Complete ? "The front and its" : "Stopped. The points found and their")} schedules are in {target}.");
        return front.Complete ? ExitCode.Success : interruption.Code;
    }

    /// <summary>A fault is shown at the flag that caused it, or at the file if it is of the whole.</summary>
    private JobFile Read(string path, JsonObject overrides, ServiceSettings settings)
    {
        try
        {
            return JobFile.Read(path, overrides, settings);
        }
        catch (InvalidInputException invalid)
        {
            Dictionary<string, string> typed = overrides.ToDictionary(field => "options." + field.Key, field => _fields.FlagFor(field.Key));
            typed["$"] = path;
            throw new InvalidInputException(
                [.. invalid.Faults.Select(fault => fault with { Path = typed.GetValueOrDefault(fault.Path, fault.Path) })]);
        }
    }
}
