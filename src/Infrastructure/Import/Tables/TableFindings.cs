namespace V2GService.Infrastructure.Import.Tables;

internal sealed record TableRead(Table Table) : Observation;

/// <summary>With the number and the first row of the first of them.</summary>
internal sealed record TablesLeftOut(int Count, int Number, int Row, string Part) : Remark;

internal sealed record DailyTableLeftOut(int Column) : Remark;

internal sealed record DateFromTitle(string Date) : Remark;

internal sealed record DatesFromTitles(string First) : Remark;

internal sealed record NoTable : Obstacle;

/// <summary>A name that was given is for another file, and is kept beside the choice.</summary>
internal sealed record SeveralSheets(string[] Names, string? Given) : Question("sheet")
{
    public override IEnumerable<string> Choices => Names.Select(name => Given is null ? name : $"{name}|{Given}");
}

internal sealed record NoSuchColumn(string Part, string Name, int Matches) : Question(Part);

internal sealed record NoSuchRows(string Part, Heading Column, string Wanted, string[] Present) : Question(Part);

internal sealed record MalformedFilter(string Part, string Text) : Question(Part);

internal sealed record RivalTables(string Part, (int Number, int Row, string[] Names)[] Tables) : Question(Part)
{
    public override IEnumerable<string> Choices => Tables.Select(table => $"{StackedTables.Name}={StackedTables.Label(table.Number).Text}");
}
