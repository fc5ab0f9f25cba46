using System.CommandLine;
using System.Text.Json;
using V2GService.Api.Http;
using V2GService.Infrastructure;
using V2GService.Optimization;
using static System.FormattableString;

namespace V2GService.Api.Commands;

/// <summary>Runs the live controller over a site's own past, beside two simple rules and hindsight.</summary>
internal sealed class BacktestCommand
{
    public const string Name = "backtest";

    private static readonly Dictionary<string, string> Names = new()
    {
        ["uncontrolled"] = "Uncontrolled",
        ["equalShares"] = "Equal shares",
        ["live"] = "This service",
        ["hindsight"] = "Hindsight",
    };

    private readonly FieldOptions _fields = new(typeof(BacktestOptions));
    private readonly Option<bool> _quiet = new("--quiet", "-q") { Description = "Show no progress." };
    private readonly Option<bool> _json = new("--json") { Description = "Print the result as JSON." };
    private readonly Argument<string> _file = new("file")
    {
        Description = "An instance of past weeks, with a tariff and a timeZone, as import writes it; - reads standard input.",
    };

    public BacktestCommand(Func<ServiceSettings> settings)
    {
        Command = new Command(Name, "Run a site's past as if it were live, and compare the result with simple rules and hindsight.")
        {
            _file,
            _fields.Add("historyDays", "--history-days", "The first days are only learnt from. Default: 28, or half of the file."),
            _fields.Add("marginKw", "--margin-kw", "What is kept free under the site's import limit. Default: 0."),
            _fields.Add("unservedPricePerKwh", "--unserved-price", "What a kWh costs that a driver did not get. Default: 2."),
            _fields.Add("hindsightSeconds", "--hindsight-seconds", "The most time for the solve with hindsight. Default: 120."),
            _json,
            _quiet,
        };
        Command.SetAction((parsed, _) => RunAsync(parsed, settings()));
    }

    public Command Command { get; }

    private static IEnumerable<string> Lines(BacktestResult result, string? currency)
    {
        string money = string.IsNullOrEmpty(currency) ? "" : $" ({currency})";
        string[][] rows =
        [
            ["", $"Bill{money}", "Wear", "Cost a kWh", "Peak (kW)", "Delivered (kWh)", "Of wanted", "Drivers short", "Minutes over"],
            .. result.Rows.Select(string[] (row) =>
            [
                Names[row.Controller], Invariant($"{row.Bill:0.00}"), Invariant($"{row.WearCost:0.00}"),
                Invariant($"{row.CostPerKwh:0.000}"),
                Invariant($"{row.PeakKw:0.0}"), Invariant($"{row.DeliveredKwh:0}"),
                row.WantedKwh > 0 ? Invariant($"{row.DeliveredKwh / row.WantedKwh:0.0%}") : "", Invariant($"{row.DriversShort}"),
                Invariant($"{row.MinutesOverLimit}"),
            ]),
        ];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return
        [
            Invariant($"{result.Stays} stays from {Faults.Show(result.Start)} to {Faults.Show(result.End)}."),
            .. rows.Select(row => string.Join("  ", row.Select((cell, i) => i == 0 ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i])))),
            "Cost a kWh is the bill above that with no vehicle, plus wear. A driver who got under 80% is short.",
        ];
    }

    private async Task<int> RunAsync(ParseResult parsed, ServiceSettings settings)
    {
        Faults faults = new();
        byte[] file = InputFile.Read(parsed.GetRequiredValue(_file), settings.Limits.MaxBodyMb, nameof(Limits.MaxBodyMb));
        Instance past = RequestReader.Parse(file, new JsonBinder(faults).Bind<Instance>);
        BacktestOptions options = new JsonBinder(faults).Bind<BacktestOptions>(JsonSerializer.SerializeToElement(_fields.Given(parsed)));
        new RequestReader(settings).Check(past, faults);
        faults.ThrowIfAny();

        using Interruption interruption = new();
        if (await PlayAsync(Lot.From(past), options, parsed.GetValue(_quiet), interruption.Token) is not { } result)
        {
            Terminal.Tell("Stopped before the end, so there is no result.");
            return interruption.Code;
        }

        IEnumerable<string> lines = parsed.GetValue(_json) ? [Json.Write(result)] : Lines(result, past.Tariff!.Currency);
        lines.ToList().ForEach(Terminal.Print);
        Terminal.Warn(result.Warnings);
        return ExitCode.Success;
    }

    private async Task<BacktestResult?> PlayAsync(Lot past, BacktestOptions options, bool quiet, CancellationToken token)
    {
        double done = 0;
        Task<BacktestResult> playing = OwnThread.RunAsync(
            () => Backtest.Run(past, options, share => Volatile.Write(ref done, share), token), CancellationToken.None);
        await ProgressLine.FollowAsync(playing, quiet, line => line.Show(Volatile.Read(ref done)));
        try
        {
            return await playing;
        }
        catch (InvalidInputException invalid)
        {
            Dictionary<string, JsonBinder.Field> own = JsonBinder.FieldsOf(typeof(BacktestOptions));
            throw new InvalidInputException(
                [.. invalid.Faults.Select(each => own.ContainsKey(each.Path) ? each with { Path = _fields.FlagFor(each.Path) } : each)]);
        }
        catch (OperationCanceledException) when (token.IsCancellationRequested)
        {
            return null;
        }
    }
}
