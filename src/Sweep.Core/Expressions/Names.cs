using System.Globalization;
using System.Text;

namespace Sweep.Expressions;

/// <summary>What a name may hold, and which spellings of it are the same name.</summary>
internal static class Names
{
    public const int MostLetters = 100;

    private const string Variants = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ\u00B5\u03F5\u03D5\u03D1\u03F1\u03F0\u2126\u2206\u210E";
    private const string Plain = "0123456789aehijklmnoprstuvxμεφθρκΩΔh";

    /// <summary>Writes subscripts on the line, and the letters of equation editors as ordinary ones.</summary>
    public static string Normalise(string text)
    {
        if (Ascii.IsValid(text))
            return text;
        var plain = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
            plain.Append(Normalise(rune).ToString());
        return plain.ToString();
    }

    public static Rune Normalise(Rune rune) => rune.Value switch
    {
        < 0x80 => rune,
        <= 0xFFFF when Variants.IndexOf((char)rune.Value) is >= 0 and var at => new(Plain[at]),
        // Unicode's mathematical alphabets repeat A-Z and a-z, and then the Greek one, in each typeface.
        >= 0x1D400 and <= 0x1D6A3 when (rune.Value - 0x1D400) % 52 is var i => new(i < 26 ? 'A' + i : 'a' + i - 26),
        >= 0x1D6A8 and <= 0x1D7C9 =>
            new("ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ"[(rune.Value - 0x1D6A8) % 58]),
        _ => rune,
    };

    public static bool Starts(Rune rune) => Rune.IsLetter(rune) || rune.Value == '_';

    public static bool Continues(Rune rune) =>
        Starts(rune) || Rune.IsDigit(rune)
        || Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>Whether an expression can mention this normalised name.</summary>
    public static bool IsValid(string name)
    {
        var first = true;
        foreach (var rune in name.EnumerateRunes())
        {
            if (!(first ? Starts(rune) : Continues(rune)))
                return false;
            first = false;
        }
        return !first && name.Length <= MostLetters && name is not ("and" or "or")
            && !name.Equals("not", StringComparison.OrdinalIgnoreCase);
    }
}
