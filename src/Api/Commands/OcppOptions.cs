using System.CommandLine;
using V2GService.Api.Results;
using V2GService.Infrastructure.Exports;

namespace V2GService.Api.Commands;

/// <summary>The options with which a solve also writes charging profiles. They are the API's, but that the preset is safe.</summary>
internal sealed class OcppOptions
{
    private readonly Option<string> _version = new("--ocpp")
    {
        Description = "Also write charging profiles in this OCPP version: 2.1, 2.0.1 or 1.6.",
        HelpName = "version",
    };

    private readonly Option<string> _preset = new("--preset") { Description = "With --ocpp: safe or none. Default: safe." };
    private readonly Option<string> _unit = new("--unit") { Description = "With --ocpp: A or W. Default: A, and W with no preset." };
    private readonly Option<double?> _volts = new("--volts") { Description = "With --ocpp: for vehicles with none of their own." };
    private readonly Option<int?> _phases = new("--phases") { Description = "With --ocpp: for vehicles with none of their own." };
    private readonly Option<int?> _maxPeriods = new("--max-periods") { Description = "With --ocpp: the most periods in a profile." };
    private readonly Option<int?> _minAmps = new("--min-amps") { Description = "With --ocpp: a charger's least current. Default: 6." };
    private readonly Option<string> _levelZero = new("--level-zero") { Description = "With --ocpp: fallback, only or avoid." };
    private readonly Option<bool?> _clearFirst = new("--clear-first") { Description = "With --ocpp: clear a profile before setting it." };
    private readonly Option<bool?> _numberPhases = new("--number-phases") { Description = "With --ocpp: name the phases in each period." };

    public Option[] All => [_version, _preset, _unit, _volts, _phases, _maxPeriods, _minAmps, _levelZero, _clearFirst, _numberPhases];

    /// <summary>Null if no profiles are asked for.</summary>
    public OcppRequest? Given(ParseResult parsed, Lot lot)
    {
        if (parsed.GetValue(_version) is not { } version)
        {
            return Array.Find(All, option => parsed.GetResult(option) is { Implicit: false }) is { } idle
                ? throw new InvalidInputException(idle.Name, $"This is of use only with {_version.Name}.")
                : null;
        }

        try
        {
            OcppRequest request = new OcppQuery(
                version,
                parsed.GetValue(_unit),
                parsed.GetValue(_volts),
                parsed.GetValue(_phases),
                parsed.GetValue(_maxPeriods),
                From: null,
                parsed.GetValue(_preset) ?? "safe",
                parsed.GetValue(_minAmps),
                parsed.GetValue(_levelZero),
                parsed.GetValue(_clearFirst),
                parsed.GetValue(_numberPhases)).ToRequest();
            request.For(lot).Check(lot.Instance.Vehicles);
            return request;
        }
        catch (InvalidInputException invalid)
        {
            string FlagFor(string name) => name == "version" ? _version.Name : FieldOptions.FlagOf(name);
            throw new InvalidInputException([.. invalid.Faults.Select(fault => fault with { Path = FlagFor(fault.Path) })]);
        }
    }
}
