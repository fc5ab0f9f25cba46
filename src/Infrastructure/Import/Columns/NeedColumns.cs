using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>The columns of a log or a fleet list that say what each vehicle needs, and how it is wired. All are optional.</summary>
internal sealed class NeedColumns
{
    public NeedColumns(Table table, ColumnFinder find, TimeSource? arrival, ImportRequest request)
    {
        Column? Holding(ColumnRole role, string? named, Func<Cell, bool> fits) =>
            find.Note(role, table.Choose(role, named, column => !table.IsNested(column) && table.Mostly(column, fits), firstOnTie: true));

        Ready = find.Charge(Roles.ReadyCharge, request.ReadyColumn);
        ReadyBy = find.Times(Roles.ReadyTime, request.ReadyByColumn, arrival);
        Target = find.Charge(Roles.TargetCharge, request.TargetColumn);
        Worth = Holding(Roles.StoredWorth, request.WorthColumn, cell => Numeral.IsNumber(PriceUnit.Figure(cell)));
        Priority = Holding(Roles.Precedence, request.PriorityColumn, cell => Answers.Priority(PriceUnit.Figure(cell)) is not null);
        Count = Holding(Roles.Headcount, request.CountColumn, cell => Answers.IsCount(cell, table.Sheet.Separator));
        Backup = Holding(Roles.IsBackup, request.BackupColumn, cell => Answers.YesOrNo(cell) is not null);

        // A bare number under "Line" may be a bus route, and under "Phase" either a line or how many there are.
        Lines = Holding(Roles.UsedLines, request.LinesColumn, cell => Answers.Lines(cell) is not null)
            ?? Holding(Roles.NamedLine, null, cell => Answers.Lines(cell) is not null && Answers.NamesLine(cell));
        Phases = Holding(Roles.PhaseCount, request.PhasesColumn, cell => Answers.Phases(cell) is not null)
            ?? Holding(Roles.PhaseWord, null, cell => Answers.Phases(cell) is not null && !Numeral.IsNumber(cell));
    }

    /// <summary>A share of the battery, or an energy.</summary>
    public Measure? Ready { get; }

    public TimeSource? ReadyBy { get; }

    /// <summary>The least charge on departure: a share of the battery, or an energy.</summary>
    public Measure? Target { get; }

    public Column? Worth { get; }

    public Column? Priority { get; }

    public Column? Count { get; }

    public Column? Backup { get; }

    public Column? Lines { get; }

    public Column? Phases { get; }

    public bool IsEmpty =>
        (Ready?.Column ?? ReadyBy?.Main ?? Target?.Column ?? Worth ?? Priority ?? Backup ?? Lines ?? Phases ?? Count) is null;
}
