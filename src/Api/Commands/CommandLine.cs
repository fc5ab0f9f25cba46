using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Jobs;
using V2GService.Optimization;

namespace V2GService.Api.Commands;

/// <summary>Chooses the command, and turns what goes wrong into a message and an exit code. With no command, the service runs.</summary>
internal static class CommandLine
{
    private const string Name = "v2g-service", Serve = "serve";

    private const string About = """
        Schedules vehicle-to-grid charging: the Pareto front of an objective against battery wear.
        With no command it serves the web page and the API. Settings are arguments (--V2G:Workers=2) or variables (V2G__Workers=2).
        Exit codes: 0 done, 1 failed, 2 bad input, 130 interrupted.
        """;

    /// <param name="args">The program's arguments.</param>
    /// <param name="serve">Runs the service with these settings until it is stopped.</param>
    public static async Task<int> RunAsync(string[] args, Func<string[], Task> serve)
    {
        bool serves = false;
        try
        {
            SettingArguments split = args is
                [SolveCommand.Name or BacktestCommand.Name or ImportCommand.Name or StudyCommand.Name or AskCommand.Name, ..]
                ? SettingArguments.ForCommand(args)
                : SettingArguments.ForService(args);
            if (split.Others is not ([] or [Serve]))
            {
                return await InvokeAsync(split);
            }

            // Outside the parser, since the host handles signals itself.
            serves = true;
            Terminal.List("warning", [.. split.Unread.Select(key => $"Nothing reads the setting {key}.")]);
            await serve(split.Settings);
            return ExitCode.Success;
        }
        catch (InvalidInputException invalid)
        {
            Terminal.List("error", [.. invalid.Faults.Select(fault => $"{fault.Path}: {fault.Message}")]);
            return ExitCode.BadInput;
        }
        catch (StartupException error)
        {
            await Console.Error.WriteLineAsync($"V2GService cannot start. {error.Message}");
            return ExitCode.Failure;
        }
        catch (Exception error) when (!serves)
        {
            Terminal.List("error", Explain(error));
            return error is RefusalException ? ExitCode.BadInput : ExitCode.Failure;
        }
    }

    private static string[] Explain(Exception error) => error switch
    {
        RefusalException or IOException or UnauthorizedAccessException => [error.Message],
        SweepException known => [$"{known.Reason.Code}: {known.Reason.Message}"],
        OutOfMemoryException => [JobRunner.ReasonFor(error).Message],
        _ => ["The program hit a fault of its own.", .. error.ToString().Split(Environment.NewLine)],
    };

    private static async Task<int> InvokeAsync(SettingArguments split)
    {
        ServiceSettings Settings() => CommandSettings.Read(split.Settings);

        Command root = Service(Name, About);
        root.Options.Add(new HelpOption());
        root.Options.Add(new VersionOption());
        root.Subcommands.Add(Service(Serve, "Serve the web page and the API. This is the default."));
        root.Subcommands.Add(new SolveCommand(Settings).Command);
        root.Subcommands.Add(new BacktestCommand(Settings).Command);
        root.Subcommands.Add(new ImportCommand(Settings).Command);
        root.Subcommands.Add(new StudyCommand(Settings).Command);
        root.Subcommands.Add(new AskCommand(Settings).Command);
        string[] arguments = split.Others is [ImportCommand.Name, ..] ? [.. split.Others.Select(ImportCommand.Respell)] : split.Others;
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            Terminal.List("error", Mistakes.In(parsed));
            Command command = parsed.CommandResult.Command;
            Terminal.Tell($"See {Name} {(command == root ? "" : command.Name + " ")}--help.");
            return ExitCode.BadInput;
        }

        return await parsed.InvokeAsync(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
    }

    /// <summary>The options are here for the help and for suggestions. A line of nothing but settings never reaches the parser.</summary>
    private static Command Service(string name, string description)
    {
        Command command = new(name, description)
        {
            new Option<string>("--urls") { Description = "Where to listen. Default: http://127.0.0.1:5080." },
            new Option<string>("--environment") { Description = "Also read appsettings.NAME.json beside the program.", HelpName = "name" },
        };
        command.SetAction(int (parsed) => throw new InvalidInputException(
            string.Join(' ', parsed.Tokens.Select(token => token.Value)), "Write a setting as --key value or --key=value."));
        return command;
    }
}
