using System.Globalization;
using System.Text;

namespace V2GService.Infrastructure.Import.Sheets;

/// <summary>Makes texts comparable that differ only in how their letters are written.</summary>
internal static class Letters
{
    /// <summary>In lower case, and without accents.</summary>
    public static string Plain(string text)
    {
        IEnumerable<char> unaccented = Normal(text, NormalizationForm.FormKD)
            .Where(letter => CharUnicodeInfo.GetUnicodeCategory(letter) != UnicodeCategory.NonSpacingMark);
        return string.Concat(unaccented).ToLowerInvariant().Replace("ß", "ss");
    }

    /// <summary>Normalising throws on what is no character, so that is dropped first.</summary>
    public static string Normal(string text, NormalizationForm form) =>
        Ascii.IsValid(text) ? text : string.Concat(text.Where(letter => !char.IsSurrogate(letter) && letter < '\uFFFE')).Normalize(form);
}
