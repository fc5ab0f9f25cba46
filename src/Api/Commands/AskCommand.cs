using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Questions;
using V2GService.Infrastructure.Reports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Api.Commands;

/// <summary>Answers a planner's question in this process, with no server and no database. Each question is a subcommand.</summary>
internal sealed class AskCommand
{
    public const string Name = "ask";

    private const string Options = "options", Like = "like";

    private readonly Func<ServiceSettings> _settings;
    private readonly FieldOptions _options = new(typeof(QuestionOptions));
    private readonly Argument<string> _file = new("file") { Description = "An instance, job or question; - reads standard input." };
    private readonly Option<string[]> _like = new("--like") { Description = "The id of a vehicle to copy; may be repeated. Default: all." };
    private readonly Option<bool> _quiet = new("--quiet", "-q") { Description = "Show no progress." };
    private readonly Option<string> _out = new("--out", "-o")
    {
        Description = "The folder for report.html, answer.json and each job's files. Default: NAME-QUESTION here, for a file NAME.json.",
        HelpName = "dir",
    };

    public AskCommand(Func<ServiceSettings> settings)
    {
        _settings = settings;
        Option[] shared =
        [
            _options.Add("degradationModel", "--model", "How wear is counted. Default: rainflow."),
            _options.Add("targetGap", "--target-gap", "Work on a schedule stops at this gap. Default: 0.005."),
            _options.Add("timeLimitSeconds", "--time-limit", "Seconds for the whole question. Default: 60."),
            _out,
            _quiet,
        ];
        Command = new Command(Name, "Answer a planner's question about a file, with no server.")
        {
            Asking<FlexibilityQuestion>("flexibility", "What can the site offer the grid, and at what price?", shared),
            Asking<CapacityQuestion>("capacity", "How many more vehicles fit, and how small a connection will do?", [_like, .. shared]),
            Asking<BusinessCaseQuestion>("businessCase", "Do smart charging and V2G pay?", shared),
        };
    }

    public Command Command { get; }

    private static async Task WriteAsync(string target, QuestionFile asked, Answered answered)
    {
        Plan PlanOf(SolvedJob job)
        {
            (Front front, Schedule last) = (job.Solution.Front, job.Solution.Schedules[^1]);
            ScheduleResult result = new(job.Lot, last, front.DegradationModel, front.Points[^1]) { Objective = front.Objective };
            return new Plan(front, result, job.Solution.Uncontrolled);
        }

        foreach (SolvedJob job in answered.Jobs)
        {
            ResultFolder own = new(Path.Combine(target, job.Id.ToString(null, CultureInfo.InvariantCulture)));
            await own.WriteAsync(job.Lot, job.Solution);
            await own.WriteAsync("instance.json", stream => JsonSerializer.SerializeAsync(stream, job.Lot.Instance, Json.Indented));
        }

        SolvedJob pictured = answered.Jobs.First(job => job.Id == QuestionReport.PicturedJob(answered.Answer));
        ResultFolder folder = new(target);
        await folder.WriteAsync("answer.json", stream => JsonSerializer.SerializeAsync(stream, answered.Answer, Json.Indented));
        await folder.WriteTextAsync(
            "report.html", QuestionReport.Write(asked.Lot, asked.Question, answered.Answer, PlanOf(answered.Jobs[0]), PlanOf(pictured)));
    }

    /// <summary>Its flags are the question's fields, in the words of the API's document.</summary>
    private Command Asking<TQuestion>(string part, string description, Option[] further)
    {
        (FieldOptions fields, Dictionary<string, string> meanings) = (new(typeof(TQuestion)), FieldOptions.MeaningsOf(typeof(TQuestion)));
        Command command = new(JsonNamingPolicy.KebabCaseLower.ConvertName(part), description) { _file };
        IEnumerable<Option> own = JsonBinder.FieldsOf(typeof(TQuestion)).Values.Where(field => field.Name != Like)
            .Select(field => fields.Add(field.Name, FieldOptions.FlagOf(field.Name), meanings[field.Property.Name]));
        own.Concat(further).ToList().ForEach(command.Options.Add);
        command.SetAction((parsed, _) => RunAsync(parsed, Read(parsed, part, fields)));
        return command;
    }

    /// <summary>A fault is shown at the flag that caused it, or that would mend it.</summary>
    private QuestionFile Read(ParseResult parsed, string part, FieldOptions fields)
    {
        string path = parsed.GetRequiredValue(_file);
        (JsonObject given, JsonObject options) = (fields.Given(parsed), _options.Given(parsed));
        if (parsed.GetValue(_like) is { Length: > 0 } ids)
        {
            given[Like] = JsonSerializer.SerializeToNode(ids);
        }

        string Typed(string at) => at.Split('.', '[') switch
        {
            ["$"] => path,
            [Options, var field] when options.ContainsKey(field) => _options.FlagFor(field),
            [var first, var field, ..] when first == part && parsed.CommandResult.Command.Options.Any(
                option => option.Name == FieldOptions.FlagOf(field)) => FieldOptions.FlagOf(field),
            _ => at,
        };

        try
        {
            return QuestionFile.Read(path, new Dictionary<string, JsonObject> { [part] = given, [Options] = options }, _settings());
        }
        catch (InvalidInputException invalid)
        {
            throw new InvalidInputException([.. invalid.Faults.Select(fault => fault with { Path = Typed(fault.Path) })]);
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, QuestionFile asked)
    {
        string path = parsed.GetRequiredValue(_file);
        string name = path == InputFile.StandardInput ? "input" : Path.GetFileNameWithoutExtension(path);
        string target = parsed.GetValue(_out) ?? $"{name}-{parsed.CommandResult.Command.Name}";

        // Tried at once, so that no answer is lost to it.
        _ = new ResultFolder(target);
        QuestionSettings running = new()
        {
            MemoryBytes = _settings().JobMemoryBytes,
            OnProgress = parsed.GetValue(_quiet) ? null : (done, total) => Terminal.Tell($"{done} of {Words.Count(total, "stage")} done"),
        };
        using Interruption interruption = new();
        try
        {
            Answered answered = await OwnThread.RunAsync(() => Planner.Ask(asked.Lot, asked.Question, running, interruption.Token));
            await WriteAsync(target, asked, answered);
            Terminal.Warn([.. asked.Lot.Warnings, .. answered.Answer.Warnings]);
            Terminal.Print(AnswerWords.Summary(asked.Lot, asked.Question, answered.Answer));
            Terminal.List("assumed", [.. answered.Answer.Assumptions.Select(each => each.Message)]);
            Terminal.Tell($"report.html, answer.json and the schedules are in {target}.");
            return ExitCode.Success;
        }
        catch (OperationCanceledException) when (interruption.Token.IsCancellationRequested)
        {
            Terminal.Tell("Stopped before the answer was found. Nothing was written.");
            return interruption.Code;
        }
    }
}
