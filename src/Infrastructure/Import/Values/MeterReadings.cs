using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Values;

/// <summary>Recognises readings that count up, and turns them into the energy of each interval.</summary>
internal sealed class MeterReadings(Upload file, SeriesParts parts, ImportContext context)
{
    /// <summary>Fewer rises are no pattern at all; from the second figure on, they are unlikely in a load.</summary>
    private const int FewRises = 3, ManyRises = 6;

    /// <summary>A counter rises at least this often for each reset, and for each lesser fall.</summary>
    private const int RisesPerReset = 5, RisesPerSlip = 50;

    /// <summary>How many of its own rises a value must hold to be perhaps, and to be surely, a meter's total.</summary>
    private const double SuspectLevel = 50, SureLevel = 500;

    /// <summary>A meter that drops out writes low values, and comes back within this many rows.</summary>
    private const int LongestDropout = 4;

    private static readonly TimeSpan LongestMorning = TimeSpan.FromHours(14), Minute = TimeSpan.FromMinutes(1);

    /// <summary>Whether values whose kind was not given are readings. Refuses where that cannot be told.</summary>
    /// <param name="registers">The samples of each register that have a value, in order.</param>
    /// <param name="heading">May say so.</param>
    /// <param name="unit">Null if it is not known.</param>
    public bool Detect(Sample[][] registers, Heading heading, Unit? unit)
    {
        (double From, double To)[] steps =
            [.. registers.SelectMany(each => each.Zip(each.Skip(1), (from, to) => (from.Value!.Value, to.Value!.Value)))];
        (double From, double To)[] rises = Array.FindAll(steps, step => step.To > step.From);
        (double From, double To)[] falls = Array.FindAll(steps, step => step.To < step.From);
        bool saysSo = heading.Has(Vocabulary.Reading) && unit?.Quantity != Quantity.Power;
        int slips = falls.Count(step => step.To > step.From / 2);
        bool onlyResets = falls.Length * RisesPerReset <= rises.Length && slips * RisesPerSlip <= rises.Length;
        if (rises.Length < (saysSo ? 1 : FewRises) || !onlyResets)
        {
            return false;
        }

        double level = rises.Select(step => step.From / (step.To - step.From)).Order().ElementAt(rises.Length / 2);
        bool isLong = Array.Exists(registers, each => each.Length > 0 && each[^1].Time - each[0].Time > LongestMorning);
        bool resets = falls.Length > 0;
        if (unit?.Quantity != Quantity.Power && (saysSo || level >= SureLevel))
        {
            context.Note(file, new RisingValues(heading, resets, AreReadings: true, parts.KindPart));
            return true;
        }

        if (unit?.Quantity != Quantity.Power && rises.Length >= ManyRises && (isLong || level >= SuspectLevel))
        {
            throw file.Refuse(new OpenKind(parts.KindPart, heading, resets));
        }

        context.Note(file, new RisingValues(heading, resets, AreReadings: false, parts.KindPart));
        return false;
    }

    /// <summary>Readings may come at uneven times, so each rise is spread over even intervals, the same for all registers.</summary>
    public List<Sample>[] Differences(Sample[][] registers)
    {
        TimeSpan[] gaps = [.. registers.SelectMany(each => each.Zip(each.Skip(1), (from, to) => to.Time - from.Time)).Order()];
        if (gaps.Length == 0)
        {
            throw file.Refuse(new TooFewReadings(parts.Role));
        }

        TimeSpan step = Minute * Math.Max(1, Math.Round(gaps[(gaps.Length - 1) / 2] / Minute));
        DateTimeOffset first = registers.Where(each => each.Length > 0).Min(each => each[0].Time);
        DateTimeOffset origin = first.AddTicks(-(first.Ticks % Minute.Ticks));
        return Array.ConvertAll(registers, register => Spread(Rises(register, step), origin, step));
    }

    /// <summary>An interval counts if readings span at least half of it.</summary>
    private static List<Sample> Spread(IEnumerable<(Sample From, Sample To)> rises, DateTimeOffset origin, TimeSpan step)
    {
        Dictionary<long, (double Energy, double Share, string Place)> slots = [];
        foreach ((Sample from, Sample to) in rises)
        {
            (double begin, double end) = ((from.Time - origin) / step, (to.Time - origin) / step);
            for (long slot = (long)begin; slot < end; slot++)
            {
                double share = Math.Min(end, slot + 1) - Math.Max(begin, slot);
                (double energy, double covered, _) = slots.GetValueOrDefault(slot);
                slots[slot] = (energy + ((to.Value - from.Value)!.Value * share / (end - begin)), covered + share, from.Place);
            }
        }

        // A blank after each stretch keeps a gap from being taken for the length of the intervals.
        foreach (long slot in slots.Keys.Order().SkipLast(1).ToArray())
        {
            slots.TryAdd(slot + 1, (0, 0, slots[slot].Place));
        }

        return
        [
            .. slots.Select(slot => new Sample(
                origin.AddTicks(step.Ticks * slot.Key),
                2 * slot.Value.Share >= 1 ? slot.Value.Energy / slot.Value.Share : null,
                slot.Value.Place)),
        ];
    }

    private IEnumerable<(Sample From, Sample To)> Rises(Sample[] readings, TimeSpan step)
    {
        for (int from = 0, to = 1; to < readings.Length; from = to++)
        {
            Sample before = readings[from];
            int ahead = Math.Min(LongestDropout + 1, readings.Length - to);
            int back = Array.FindIndex(readings, to, ahead, each => each.Value >= before.Value);
            to = Math.Max(to, back);
            TimeSpan gap = readings[to].Time - before.Time;
            bool matters = readings[to].Time > context.Start && before.Time < context.End;
            if (back < 0 && matters)
            {
                context.Note(file, new MeterReset(readings[to].Place));
            }
            else if (back >= 0 && gap > TimeSpan.Zero && (gap - step).TotalSeconds <= Sample.LongestGapSeconds)
            {
                if (matters && gap >= 2 * step)
                {
                    context.Note(file, new RiseSpread(before.Place, readings[to].Place));
                }

                yield return (before, readings[to]);
            }
        }
    }
}
