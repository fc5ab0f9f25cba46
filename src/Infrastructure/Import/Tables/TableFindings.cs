namespace V2GService.Infrastructure.Import.Tables;

internal sealed record TableRead(Table Table) : Observation;

internal sealed record NoTable : Obstacle;

internal sealed record SeveralSheets(string[] Names) : Question("sheet")
{
    public override IEnumerable<string> Choices => Names;
}

internal sealed record NoSuchColumn(string Part, string Name, int Matches) : Question(Part);

internal sealed record NoSuchRows(string Part, Heading Column, string Wanted, string[] Present) : Question(Part);

internal sealed record MalformedFilter(string Part, string Text) : Question(Part);
