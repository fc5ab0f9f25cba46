using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsvHelper;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Reports;
using V2GService.Infrastructure.Studies;
using V2GService.Optimization;

namespace V2GService.Api.Commands;

/// <summary>Solves the paper's case study in both degradation models, in this process, and draws and lists what it finds.</summary>
internal sealed class StudyCommand
{
    public const string Name = "study";

    private readonly FieldOptions _study = new(typeof(StudyRequest)), _options = new(typeof(SolveOptions));
    private readonly Option<bool> _quiet = new("--quiet", "-q") { Description = "Show no progress." };
    private readonly Option<string> _out = new("--out", "-o")
    {
        Description = $"The folder for study.html and the CSV files. Default: {Name}.",
        HelpName = "dir",
    };

    public StudyCommand(Func<ServiceSettings> settings)
    {
        Command = new Command(Name, "Compare the two wear models on the paper's four settings. Ctrl-C keeps the fleets that are done.")
        {
            _study.Add("fleets", "--fleets", "How many fleets are drawn. Default: 5."),
            _study.Add("vehicles", "--vehicles", "How many vehicles each has. Default: 10."),
            _study.Add("seed", "--seed", "The first fleet's seed. Default: 1."),
            _study.Add("day", "--day", "The day whose load and solar are used. Default: spring."),
            _options.Add("steps", "--steps", "The number of budgets after zero. Default: 10."),
            _options.Add("timeLimitSeconds", "--time-limit", "Seconds for each front. Default: 10."),
            _out,
            _quiet,
        };
        Command.SetAction((parsed, _) => RunAsync(parsed, settings()));
    }

    public Command Command { get; }

    private static List<SolvedFleet> Solve(StudyRequest request, ServiceSettings settings, bool quiet, CancellationToken token)
    {
        Solution SolveIn(DegradationModel model, Lot lot)
        {
            SolveOptions options = request.Options with { DegradationModel = model };
            return JobIntake.WhyTooLarge(lot, options, settings) is { } reason
                ? throw new InvalidInputException("--vehicles", reason)
                : ParetoSweep.Solve(lot, options, new SweepSettings { MemoryBytes = settings.JobMemoryBytes }, token);
        }

        List<SolvedFleet> solved = [];
        try
        {
            foreach ((int setting, Lot lot) in request.Lots())
            {
                if (!quiet)
                {
                    Terminal.Tell($"Solving lot {solved.Count + 1} of {request.Fleets * request.Settings.Length} in both models.");
                }

                (double solar, double ev) = request.Settings[setting];
                Solution risingEdge = SolveIn(DegradationModel.RisingEdge, lot), rainflow = SolveIn(DegradationModel.Rainflow, lot);
                solved.Add(new SolvedFleet(solar, ev, lot, risingEdge, rainflow));
            }
        }
        catch (OperationCanceledException) when (token.IsCancellationRequested)
        {
            // The lots that are done still make a study.
        }

        return solved;
    }

    /// <summary>The rows hold no text of users'. Columns are named as fields are in JSON.</summary>
    private static async Task WriteCsvAsync<TRow>(Stream stream, IEnumerable<TRow> rows)
    {
        await using StreamWriter text = new(stream, Encoding.UTF8, leaveOpen: true);
        await using CsvWriter csv = new(text, CultureInfo.InvariantCulture);
        foreach (CsvHelper.Configuration.MemberMap column in csv.Context.AutoMap<TRow>().MemberMaps)
        {
            column.Name(JsonNamingPolicy.CamelCase.ConvertName(column.Data.Member!.Name));
        }

        await csv.WriteRecordsAsync(rows);
    }

    private async Task<int> RunAsync(ParseResult parsed, ServiceSettings settings)
    {
        StudyRequest request = Read(parsed, settings.Limits);
        string target = parsed.GetValue(_out) ?? Name;
        ResultFolder folder = new(target);
        using Interruption interruption = new();
        List<SolvedFleet> solved = await OwnThread.RunAsync(() => Solve(request, settings, parsed.GetValue(_quiet), interruption.Token));
        if (solved.Count == 0)
        {
            Terminal.Tell("Stopped before the first lot was solved. Nothing was written.");
            return interruption.Code;
        }

        ModelComparison[] all = ModelComparison.BySetting(solved);
        IReadOnlyList<DegradationModel> models = ModelComparison.Models;
        await folder.WriteTextAsync("study.html", StudyReport.Write(request, all));
        await folder.WriteAsync("summary.csv", stream => WriteCsvAsync(stream, all.SelectMany(each => models.SelectMany(each.Summary))));
        await folder.WriteAsync("curves.csv", stream => WriteCsvAsync(stream, all.SelectMany(each => models.SelectMany(each.Curve))));
        await folder.WriteAsync("loads.csv", stream => WriteCsvAsync(stream, all.SelectMany(each => each.Loads())));
        Terminal.Tell($"The pictures are in {Path.Combine(target, "study.html")}, and their figures beside it as CSV.");
        return interruption.Token.IsCancellationRequested ? interruption.Code : ExitCode.Success;
    }

    /// <summary>Checked as the API checks a study. A fault is shown at the flag that stands for its field.</summary>
    private StudyRequest Read(ParseResult parsed, Limits limits)
    {
        (JsonObject given, JsonObject options) = (_study.Given(parsed), _options.Given(parsed));
        Dictionary<string, string> flags = options.ToDictionary(field => "options." + field.Key, field => _options.FlagFor(field.Key));
        options.TryAdd("timeLimitSeconds", new StudyRequest().Options.TimeLimitSeconds);
        given["options"] = options;
        try
        {
            Faults faults = new();
            StudyRequest request = new JsonBinder(faults).Bind<StudyRequest>(JsonSerializer.SerializeToElement(given));
            request.Check(limits, faults);
            faults.ThrowIfAny();
            return request;
        }
        catch (InvalidInputException invalid)
        {
            throw new InvalidInputException(
                [.. invalid.Faults.Select(fault => fault with { Path = flags.GetValueOrDefault(fault.Path, "--" + fault.Path) })]);
        }
    }
}
