using Microsoft.AspNetCore.Mvc;
using V2GService.Api.Http;
using V2GService.Infrastructure.Exports;

namespace V2GService.Api.Results;

/// <summary>The query of a request for charging profiles.</summary>
internal sealed record OcppQuery(
    [FromQuery(Name = "version")] string? Version,
    [FromQuery(Name = "unit")] string? Unit,
    [FromQuery(Name = "volts")] double? Volts,
    [FromQuery(Name = "phases")] int? Phases,
    [FromQuery(Name = "maxPeriods")] int? MaxPeriods,
    [FromQuery(Name = "from")] string? From,
    [FromQuery(Name = "preset")] string? Preset,
    [FromQuery(Name = "minAmps")] int? MinAmps,
    [FromQuery(Name = "levelZero")] string? LevelZero,
    [FromQuery(Name = "clearFirst")] bool? ClearFirst,
    [FromQuery(Name = "numberPhases")] bool? NumberPhases)
{
    private bool IsSafe => Query.Choice("preset", Preset, "none", "safe") == "safe";

    public OcppRequest ToRequest() => new(Query.Choice("version", Version, OcppRequest.Versions))
    {
        IsSafe = IsSafe,
        InAmperes = Unit is null ? IsSafe : Query.Choice("unit", Unit, "W", "A") == "A",
        MinAmps = MinAmps,
        LevelZero = Query.Choice<LevelZero>("levelZero", LevelZero),
        ClearFirst = ClearFirst,
        NumberPhases = NumberPhases,
        Volts = Volts,
        Phases = Phases,
        MaxPeriods = MaxPeriods,
        From = Query.Time("from", From),
    };
}
