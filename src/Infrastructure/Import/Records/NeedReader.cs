using System.Collections.Immutable;
using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>A charge, in kWh or as a share of a battery whose size may be unknown.</summary>
internal sealed record Level(double Value, bool IsShare)
{
    public double KwhOf(double capacityKwh) => IsShare ? Value * capacityKwh : Value;
}

/// <summary>What a row says that its vehicle needs, and how that is wired. Null is unknown.</summary>
internal sealed record LoggedNeeds
{
    public Level? Ready { get; init; }

    public DateTimeOffset? ReadyBy { get; init; }

    public Level? Target { get; init; }

    public double? WorthPerKwh { get; init; }

    public int? Priority { get; init; }

    public int? Count { get; init; }

    public bool? Backup { get; init; }

    public ImmutableArray<int>? Lines { get; init; }

    public int? Phases { get; init; }
}

/// <summary>Reads the needs of one row. A cell that cannot be read counts as missing, and is named.</summary>
internal sealed class NeedReader(Table table, NeedColumns columns, Row row)
{
    public Stamp? ReadyBy { get; } = columns.ReadyBy?.Read(row);

    /// <summary>The cells that are read as numbers.</summary>
    public IEnumerable<Cell> Figures => new[] { columns.Ready?.Column, columns.Target?.Column, columns.Worth, columns.Count }
        .OfType<Column>().Select(column => PriceUnit.Figure(row[column.Index]));

    public bool HasTarget(Numbers numbers) =>
        columns.Target is { } target && LevelOf(row[target.Column.Index], target, numbers) is not null;

    public LoggedNeeds Read(DateTimeOffset arrival, Numbers numbers, DateReading order, ImportContext trial)
    {
        T? From<T>(Column? column, Func<Cell, T?> read)
        {
            if (column is null || row[column.Index] is not { IsMissing: false } cell)
            {
                return default;
            }

            T? value = read(cell);
            if (value is null)
            {
                trial.Note(table.File, new ImpossibleValue(table.Place(row), cell.Text, column.Heading));
            }

            return value;
        }

        ImmutableArray<int>? lines = From(columns.Lines, Answers.Lines);
        return new LoggedNeeds
        {
            Ready = From(columns.Ready?.Column, cell => LevelOf(cell, columns.Ready!, numbers)),
            ReadyBy = From(columns.ReadyBy?.Main, _ => Due(arrival, order, trial)),
            Target = From(columns.Target?.Column, cell => LevelOf(cell, columns.Target!, numbers)),
            WorthPerKwh = From(columns.Worth, cell => Worth(cell, numbers)),
            Priority = From(columns.Priority, cell => Answers.Priority(PriceUnit.Figure(cell))),
            Count = From(columns.Count, cell => Answers.Count(numbers.Read(cell))),
            Backup = From(columns.Backup, Answers.YesOrNo),
            Lines = lines,
            Phases = From(columns.Phases, cell => Answers.Phases(cell) is var count && (lines?.Length ?? count) == count ? count : null),
        };
    }

    private static Level? LevelOf(Cell cell, Measure measure, Numbers numbers)
    {
        // A driver may ask for 20 kWh in a column of per cent, or the reverse.
        Unit unit = Numeral.UnitOf(cell) ?? measure.Unit;
        bool isShare = unit.Quantity == Quantity.Share;
        return unit.Quantity != Quantity.Power && numbers.Read(cell, measure with { Unit = unit }) is >= 0 and var value
            && value <= (isShare ? 1 : InstanceRules.MostKwh) ? new Level(value, isShare) : null;
    }

    private double? Worth(Cell cell, Numbers numbers) =>
        numbers.Read(PriceUnit.Figure(cell)) * (PriceUnit.Of(columns.Worth!.Heading)?.Factor ?? 1) is { } worth
        && Math.Abs(worth) <= InstanceRules.MostPrice ? Rounding.Price(worth) : null;

    /// <summary>A time with no date is the next one from the arrival on.</summary>
    private DateTimeOffset? Due(DateTimeOffset arrival, DateReading order, ImportContext trial)
    {
        if (ReadyBy is not { } stamp)
        {
            return null;
        }

        DateTimeOffset? On(DateTime? day) => Intervals.Start(stamp, day, trial) is { } time ? trial.OnClock(time) : null;
        return stamp.Date is { } date ? On(date.On(order))
            : On(arrival.Date) is { } today && today >= arrival ? today
            : On(arrival.Date.AddDays(1));
    }
}
