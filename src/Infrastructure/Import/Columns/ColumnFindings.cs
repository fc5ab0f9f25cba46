using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;

namespace V2GService.Infrastructure.Import.Columns;

/// <summary>One column, or a date with a time of day, as its headings are quoted.</summary>
internal sealed record ColumnUse(ColumnRole Role, string Headings, Unit? Unit);

internal sealed record ColumnsUsed(ColumnUse[] Uses, RowFilter? Filter) : Remark;

internal sealed record UnitFromNote(Heading Column, Heading Note, string Part) : Remark;

internal sealed record LayoutUnit(string Publisher, string Unit, string Part) : Remark;

internal sealed record LayoutColumn(string Publisher, ColumnRole Role, string Heading) : Remark;

internal sealed record LayoutNetOfSolar(string Publisher) : Remark;

internal sealed record StayLastsAsCharging(Heading Column) : Remark;

/// <summary>The file has no column for the role that the part is about.</summary>
internal sealed record PartUnused(string Part, ColumnRole Role) : Remark;

internal sealed record OpenSocUnit(Heading Column) : Question("socUnit");

internal sealed record ColumnLacking(ColumnRole Role) : Question(Role.Part);

internal sealed record RivalColumns(ColumnRole Role, Heading[] Rivals) : Question(Role.Part);

internal sealed record AmountLacksUnit(string Part, Heading Column, Quantity Quantity) : Question(Part);

/// <summary>With no column, none that could hold the series has a unit.</summary>
internal sealed record SeriesLacksUnit(SeriesParts Series, Heading? Column) : Question(Series.UnitPart);
