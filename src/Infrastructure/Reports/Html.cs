using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace V2GService.Infrastructure.Reports;

/// <summary>Markup. It can be made only from an interpolated literal, whose holes are encoded, so users' text stays text.</summary>
internal sealed partial class Html
{
    private readonly string _markup;

    private Html(string markup) => _markup = markup;

    public static Html Empty { get; } = new("");

    public static Html Of(Template template) => new(template.ToString());

    public static Html Join(params IEnumerable<Html> parts) => new(string.Concat(parts));

    public override string ToString() => _markup;

    /// <summary>Control characters, and the marks that would turn the writing around them backwards.</summary>
    [GeneratedRegex(@"[\p{Cc}\u202A-\u202E\u2066-\u2069]")]
    private static partial Regex Unprintable();

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _markup = new(literalLength + formattedCount);

        public void AppendLiteral(string markup) => _markup.Append(markup);

        public void AppendFormatted(string text) => _markup.Append(WebUtility.HtmlEncode(Unprintable().Replace(text, "\uFFFD")));

        /// <summary>A coordinate: a tenth of a pixel is finer than any printer needs.</summary>
        public void AppendFormatted(double pixels) => _markup.Append(pixels.ToString("0.#", CultureInfo.InvariantCulture));

        public void AppendFormatted(Html part) => _markup.Append(part._markup);

        public void AppendFormatted(IEnumerable<Html> parts) => AppendFormatted(Join(parts));

        public override string ToString() => _markup.ToString();
    }
}
