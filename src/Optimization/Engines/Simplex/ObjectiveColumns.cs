using V2GService.Optimization.Programs;

namespace V2GService.Optimization.Engines.Simplex;

/// <summary>
/// An objective's terms written into an LP or a MILP. Squares are replaced by tangents, so the result is a lower estimate.
/// </summary>
internal sealed class ObjectiveColumns
{
    private readonly LinearModel _model;
    private readonly ObjectiveTerms _terms;
    private readonly double _kw;
    private readonly List<SquareColumns> _squares = [];
    private readonly List<Row> _pieces = [];

    /// <param name="model">To write into.</param>
    /// <param name="terms">The objective.</param>
    /// <param name="fleet">By period, the fleet's power.</param>
    /// <param name="kw">The unit of powers in the model.</param>
    /// <param name="wholeSquares">Whether squares are of the whole sums, and so include their value with no vehicle.</param>
    public ObjectiveColumns(LinearModel model, ObjectiveTerms terms, Column[] fleet, double kw, bool wholeSquares = false)
    {
        (_model, _terms, _kw) = (model, terms, kw);
        Costs.AddRange(fleet.Select((column, t) => (column, kw * terms.PerKw[t])));
        (double, Column?)[] Less(LoadSum sum) => [.. sum.Periods.Select(term => (-term.Coefficient, (Column?)fleet[term.Variable]))];

        // Eqs. 1 and 9. With b the sum with no vehicle and u the fleet's part, (b + u)² − b² = 2bu + u².
        foreach (Square square in terms.Squares)
        {
            int period = square.Sum.Periods[^1].Variable;
            double origin = wholeSquares ? square.Sum.Offset : 0;
            (Column sum, Column squared) = (model.Number(name: $"C_{period}"), model.Number(0, name: $"square_{period}"));
            _squares.Add(new SquareColumns(sum, squared, model.Equal(origin / kw, [(1, sum), .. Less(square.Sum)]), origin));
            Costs.Add((sum, 2 * kw * square.Weight * (square.Sum.Offset - origin)));
            Costs.Add((squared, kw * kw * square.Weight));
        }

        foreach ((int j, Maximum maximum) in terms.Maxima.Index())
        {
            Column height = model.Number(maximum.Floor / kw, name: $"height_{j}");
            _pieces.AddRange(maximum.Pieces.Select(piece => model.AtLeast(piece.Offset / kw, [(1, height), .. Less(piece)])));
            Costs.Add((height, kw * maximum.Price));
        }
    }

    /// <summary>The value is the sum of these columns times their costs.</summary>
    public List<(Column Column, double Cost)> Costs { get; } = [];

    /// <summary>Adds the tangent of a square where the fleet's part of its sum has some value.</summary>
    public void AddTangent(int square, double fleetPartKw)
    {
        SquareColumns columns = _squares[square];
        double at = (columns.Origin + fleetPartKw) / _kw;
        _model.AtLeast(-at * at, (1, columns.Squared), (-2 * at, columns.Sum));
    }

    /// <summary>By square, how far the last solution underrates it. Read this before the model changes.</summary>
    public double[] Errors() => [.. _squares.Select((columns, k) =>
        _terms.Squares[k].Weight * _kw * _kw * (Math.Pow(columns.Sum.Value, 2) - columns.Squared.Value))];

    /// <summary>The squares' slopes and the pieces' duals, given what one unit of the model's own objective is worth.</summary>
    public (double[] Slopes, double[] PieceDuals) Multipliers(double unit) => (
        [.. _squares.Select(columns => columns.Row.Dual * unit / _kw)],
        [.. _pieces.Select(row => Math.Max(0, row.Dual) * unit / _kw)]);

    private sealed record SquareColumns(Column Sum, Column Squared, Row Row, double Origin);
}
