namespace V2GService.Infrastructure.Reports;

/// <summary>How a line is drawn. Pens differ in dashes or width too, so that they can be told apart in black and white.</summary>
internal sealed record Pen(string Colour, double Width, string Dashes)
{
    public static Pen Main { get; } = new("#0b5cad", 2.4, "none");

    public static Pen Rival { get; } = new("#b85c00", 1.6, "6 3");

    public static Pen Third { get; } = new("#1b7a43", 1.8, "2 3");

    public static Pen Background { get; } = new("#8a8a8a", 1, "none");

    public static Pen Limit { get; } = new("#b3261e", 1.4, "10 3 2 3");
}

/// <summary>One series of a chart. It is broken wherever a value is not finite.</summary>
internal sealed record Line(string Label, Pen Pen, IReadOnlyList<(double X, double Y)> Points)
{
    /// <summary>About one for each pixel of a chart's width.</summary>
    private const int MostSteps = 700;

    public bool HasDots { get; init; }

    /// <summary>One value a period. Where periods are narrower than a pixel, each pixel keeps its extremes, so no peak is lost.</summary>
    public static Line Steps(string label, Pen pen, IEnumerable<double> byPeriod)
    {
        double[] values = [.. byPeriod];
        int width = 1 + ((values.Length - 1) / MostSteps);
        return new Line(label, pen, [.. values.Chunk(width).SelectMany((chunk, i) =>
        {
            double[] finite = [.. chunk.Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
            (double from, double to) = finite[0] <= finite[^1] ? (finite.Min(), finite.Max()) : (finite.Max(), finite.Min());
            return new (double, double)[] { (i * width, from), ((i * width) + chunk.Length, to) };
        })]);
    }
}
