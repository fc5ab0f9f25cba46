namespace V2GService.Optimization.Engines.Simplex;

/// <summary>An LP or a MILP to be minimised, built row by row. <see cref="Highs"/> and <see cref="Scip"/> solve it.</summary>
internal sealed class LinearModel(CancellationToken token)
{
    public List<Column> Columns { get; } = [];

    public List<Row> Rows { get; } = [];

    /// <summary>Names are ours alone; users' text never goes into one.</summary>
    public Column Number(double least = double.NegativeInfinity, double most = double.PositiveInfinity, string name = "") =>
        Add(new Column(Columns.Count, least, most, name, isBinary: false));

    public Column Binary(string name = "") => Add(new Column(Columns.Count, 0, 1, name, isBinary: true));

    /// <summary>least ≤ Σ terms ≤ most. A null column stands for zero.</summary>
    public Row Row(double least, double most, params ReadOnlySpan<(double Coefficient, Column? Column)> terms)
    {
        token.ThrowIfCancellationRequested();
        Row row = new(least, most);
        foreach ((double coefficient, Column? column) in terms)
        {
            row.Add(column, coefficient);
        }

        Rows.Add(row);
        return row;
    }

    public Row AtMost(double most, params ReadOnlySpan<(double, Column?)> terms) => Row(double.NegativeInfinity, most, terms);

    public Row AtLeast(double least, params ReadOnlySpan<(double, Column?)> terms) => Row(least, double.PositiveInfinity, terms);

    public Row Equal(double value, params ReadOnlySpan<(double, Column?)> terms) => Row(value, value, terms);

    private Column Add(Column column)
    {
        Columns.Add(column);
        return column;
    }
}

internal sealed class Column(int index, double least, double most, string name, bool isBinary)
{
    public int Index => index;

    public double Least => least;

    public double Most => most;

    public string Name => name;

    public bool IsBinary => isBinary;

    public double Cost { get; set; }

    /// <summary>In the last solution. A MILP on HiGHS starts from those of its binary columns.</summary>
    public double Value { get; set; }
}

internal sealed class Row(double least, double most)
{
    public double Least => least;

    public double Most { get; set; } = most;

    /// <summary>Each column at most once.</summary>
    public List<(Column Column, double Coefficient)> Terms { get; } = [];

    /// <summary>In the last solution of an LP: how much the optimum rises with the side that binds.</summary>
    public double Dual { get; set; }

    public void Add(Column? column, double coefficient)
    {
        if (column is not null && coefficient != 0)
        {
            Terms.Add((column, coefficient));
        }
    }
}
