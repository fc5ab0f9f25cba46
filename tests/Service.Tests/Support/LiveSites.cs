namespace V2GService.Service.Tests.Support;

/// <summary>A small live site, and updates for it. Minutes count from a Monday's 08:00.</summary>
internal static class LiveSites
{
    public static readonly DateTimeOffset Monday = new(2026, 3, 2, 8, 0, 0, TimeSpan.FromHours(1));

    public static JsonObject Office() => JsonNode.Parse("""
        {"name": "Depot", "timeZone": "Europe/Berlin", "clock": "caller", "site": {"importLimitKw": 40},
         "station": {"maxChargeKw": 11, "minChargeKw": 4.14, "volts": 230},
         "tariff": {"rates": [{"importPricePerKwh": 0.2}], "demandCharges": [{"pricePerKw": 10, "reachedKw": 35}]}}
        """)!.AsObject();

    public static JsonObject With(this JsonObject fields, string name, JsonNode? value)
    {
        fields[name] = value;
        return fields;
    }

    /// <summary>It has no meter of its own, so it is taken to draw what it is given.</summary>
    public static object Car(string id, int evseId = 1) =>
        new { id, departure = Monday.AddHours(8), requestedKwh = 60, chargerId = "wall", evseId, phases = 3 };

    public static object News(double minute, double? netKw, params object[] vehicles) =>
        new { now = Monday.AddMinutes(minute), netKw, vehicles };

    /// <summary>Returns its path.</summary>
    public static async Task<string> AddSiteAsync(this Node api, JsonObject? site = null) =>
        "sites/" + (await api.PostAsync("sites", site ?? Office()))["id"];

    public static Task<JsonNode> TellAsync(this Node api, string site, object news, bool wait = true) =>
        api.PostAsync($"{site}/updates?wait={wait}", news);

    public static double[] Powers(this JsonNode answer) => [.. answer.List("setPoints").Select(point => point.Number("powerKw"))];

    public static string[] Codes(this JsonNode? answer) => [.. answer.List("warnings").Select(warning => warning.Text("code"))];
}
