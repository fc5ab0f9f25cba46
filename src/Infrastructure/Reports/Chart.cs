namespace V2GService.Infrastructure.Reports;

/// <summary>A line chart as inline SVG, with its caption and key.</summary>
internal sealed class Chart
{
    /// <summary>The picture's size, and the edges of the plot within it, in pixels.</summary>
    private const double Width = 760, Height = 270, Left = 76, Right = 736, Top = 26, Bottom = 228;

    private const double LabelGap = 8, TextHeight = 17, DotRadius = 3.5;

    private readonly Axis _x, _y;

    private Chart(Axis x, Axis y) => (_x, _y) = (x, y);

    /// <summary>Of lines made by <see cref="Line.Steps"/>.</summary>
    public static Html OverTime(string caption, Horizon horizon, string yTitle, params Line[] lines) =>
        Draw(caption, Axis.Of(horizon), yTitle, lines);

    public static Html Against(string caption, string xTitle, string yTitle, params Line[] lines) =>
        Draw(caption, Axis.Around(xTitle, lines.SelectMany(line => line.Points, (_, point) => point.X)), yTitle, lines);

    /// <summary>Later lines lie on top. One with nothing to draw is left out of the key too.</summary>
    private static Html Draw(string caption, Axis x, string yTitle, Line[] all)
    {
        Line[] lines = Array.FindAll(all, line => line.Points.Any(point => double.IsFinite(point.Y)));
        Chart chart = new(x, Axis.Around(yTitle, lines.SelectMany(line => line.Points, (_, point) => point.Y)));
        return Html.Of($"""
            <figure><figcaption>{caption}</figcaption>
            <svg viewBox='0 0 {Width} {Height}' role='img' aria-label='{caption}'>{chart.Axes()}{lines.Select(chart.Plot)}</svg>
            <div>{Enumerable.Reverse(lines).Select(Key)}</div></figure>
            """);
    }

    private static Html Stroke(Pen pen, IEnumerable<Html> path) => Html.Of(
        $"<path d='{path}' fill='none' stroke='{pen.Colour}' stroke-width='{pen.Width}' stroke-dasharray='{pen.Dashes}'/>");

    private static Html Dot(Pen pen, double x, double y) =>
        Html.Of($"<circle cx='{x}' cy='{y}' r='{DotRadius}' fill='{pen.Colour}'/>");

    private static Html Text(double x, double y, string anchor, string text) =>
        Html.Of($"<text x='{x}' y='{y}' text-anchor='{anchor}' dominant-baseline='middle' fill='#444'>{text}</text>");

    private static Html Key(Line line)
    {
        const double Length = 28, Middle = 5;
        Html stroke = line.Points.Count > 1 ? Stroke(line.Pen, [Html.Of($"M0 {Middle}h{Length}")]) : Html.Empty;
        Html dot = line.HasDots ? Dot(line.Pen, Length / 2, Middle) : Html.Empty;
        return Html.Of(
            $"<span class='key'><svg width='{Length}' height='{2 * Middle}' aria-hidden='true'>{stroke}{dot}</svg> {line.Label}</span>");
    }

    private double X(double value) => Left + ((Right - Left) * _x.ShareOf(value));

    private double Y(double value) => Bottom - ((Bottom - Top) * _y.ShareOf(value));

    private Html Axes()
    {
        IEnumerable<Html> grid =
        [
            .. _y.Ticks.Select(tick => Html.Of($"M{Left} {Y(tick.At)}H{Right}")),
            .. _x.Ticks.Select(tick => Html.Of($"M{X(tick.At)} {Top}V{Bottom}")),
        ];
        return Html.Join(
        [
            Stroke(new Pen("#e4e4e4", 1, "none"), grid),
            .. _y.Ticks.Select(tick => Text(Left - LabelGap, Y(tick.At), "end", tick.Label)),
            .. _x.Ticks.Select(tick => Text(X(tick.At), Bottom + TextHeight, "middle", tick.Label)),
            Text(Left, Top - TextHeight, "start", _y.Title),
            Text((Left + Right) / 2, Bottom + (2 * TextHeight), "middle", _x.Title),
        ]);
    }

    private Html Plot(Line line)
    {
        bool IsDrawn(int i) => i >= 0 && double.IsFinite(line.Points[i].Y);

        var drawn = line.Points.Select((point, i) => (Index: i, X: X(point.X), Y: Y(point.Y))).Where(at => IsDrawn(at.Index)).ToList();
        Html stroke = Stroke(line.Pen, drawn.Select(at => Html.Of($"{(IsDrawn(at.Index - 1) ? "L" : "M")}{at.X} {at.Y}")));
        return Html.Join([stroke, .. line.HasDots ? drawn.Select(at => Dot(line.Pen, at.X, at.Y)) : []]);
    }
}
