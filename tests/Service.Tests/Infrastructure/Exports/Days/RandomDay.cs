namespace V2GService.Service.Tests;

/// <summary>One stay: as it was planned, as it really is, and when the operator says so. Either may be missing.</summary>
internal sealed record Fate(Vehicle? Planned, Vehicle? Real, int ToldMinute)
{
    public Vehicle Either => Real ?? Planned!;
}

/// <summary>A lossy lot with odd times and several stays on each EVSE, and what goes wrong in it. All times are whole minutes.</summary>
internal sealed class RandomDay
{
    public const int PeriodMinutes = 30, Periods = 12, Minutes = Periods * PeriodMinutes;
    public const double Volts = 230, LeastKw = 1.38, Efficiency = 0.92;

    private readonly Random _random;
    private readonly bool _discharges;

    /// <param name="random">Draws all.</param>
    /// <param name="discharges">If so, others may count on a vehicle's power, so its absence is never told late.</param>
    public RandomDay(Random random, bool discharges)
    {
        (_random, _discharges) = (random, discharges);
        Fates = [.. Enumerable.Range(0, random.Next(2, 5)).SelectMany(OnEvse)];
        bool hasLeast = random.Next(2) == 0;
        Instance = Lots.Of(Series(0, 25), [.. Fates.Select(fate => fate.Planned).OfType<Vehicle>()]) with
        {
            PeriodMinutes = PeriodMinutes,
            PricePerKwh = [.. Series(-0.05, 0.5)],
            Station = new Station
            {
                MaxChargeKw = 11,
                MaxDischargeKw = discharges ? 7 : 0,
                MinChargeKw = hasLeast ? LeastKw : 0,
                MinDischargeKw = hasLeast && discharges ? LeastKw : 0,
                ChargeEfficiency = Efficiency,
                DischargeEfficiency = Efficiency,
                ImportLimitKw = Between(6, 20),
                ExportLimitKw = Between(0, 8),
            },
            Site = new GridConnection { ImportLimitKw = Between(26, 36) },
            Circuits = [new Circuit { Id = "panel", ImportLimitKw = Between(4, 12) }],
        };
    }

    public Instance Instance { get; }

    public Fate[] Fates { get; }

    public static DateTimeOffset At(int minute) => Lots.Start.AddMinutes(minute);

    public static int MinuteOf(DateTimeOffset time) => (int)(time - Lots.Start).TotalMinutes;

    public double Between(double least, double most) => least + ((most - least) * _random.NextDouble());

    private double[] Series(double least, double most) => [.. Enumerable.Range(0, Periods).Select(_ => Between(least, most))];

    /// <summary>Two chargers have an EVSE 1 and an EVSE 2 each.</summary>
    private IEnumerable<Fate> OnEvse(int plug)
    {
        int stays = _random.Next(1, 4);
        int[] planned = [.. Enumerable.Range(0, Minutes).OrderBy(_ => _random.Next()).Take(2 * stays).Order()];
        planned[^1] = Math.Max(planned[^1], Minutes - _random.Next(60));
        for (int i = 2; i < planned.Length; i += 2)
        {
            planned[i] = _random.Next(3) == 0 ? planned[i - 1] : planned[i];
        }

        int Moved(int minute) => _random.Next(3) == 0 ? Math.Clamp(minute + _random.Next(-70, 70), 0, Minutes) : minute;
        int[] real = [.. planned.Select(Moved).Order()];
        for (int i = 0; i < planned.Length; i += 2)
        {
            Vehicle car = Lots.Car($"v{plug}-{i / 2}", held: Between(2, 30), requested: Between(0, 10)) with
            {
                Arrival = At(planned[i]),
                Departure = At(planned[i + 1]),
                ChargerId = $"charger {plug / 2}",
                EvseId = 1 + (plug % 2),
                CircuitId = plug < 2 ? "panel" : null,
                Phases = _random.Next(3) == 0 ? 1 : null,
            };
            bool comes = real[i] < real[i + 1] && _random.Next(8) > 0, isExpected = !comes || _random.Next(8) > 0;
            Vehicle? truth = comes ? car with { Arrival = At(real[i]), Departure = At(real[i + 1]) } : null;
            int seen = !comes ? planned[i]
                : !isExpected ? real[i]
                : real[i] != planned[i] ? Math.Min(real[i], planned[i])
                : Math.Min(real[i + 1], planned[i + 1]);

            // Nobody else is on the EVSE while the plan wrongly has this vehicle there, so its absence can go unnoticed.
            bool isAlone = real[..i].All(minute => minute <= planned[i]) && real[(i + 2)..].All(minute => minute >= planned[i + 1]);
            bool canWait = !_discharges && isExpected && isAlone && real[i] >= planned[i] && real[i + 1] <= planned[i + 1];
            int told = _random.Next(3) switch
            {
                0 => _random.Next(seen + 1),
                1 when canWait => seen + _random.Next(90),
                _ => seen,
            };
            yield return new Fate(isExpected ? car : null, truth, Math.Min(told, Minutes - 1));
        }
    }
}
