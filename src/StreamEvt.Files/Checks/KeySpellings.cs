using System.Text;

namespace StreamEvt.Files.Checks;

/// <summary>Finds two keys that are probably one name: they differ only by case, a last full stop or Unicode form.</summary>
internal sealed class KeySpellings
{
    private const int MostKeys = 100_000;

    // The accented letters of European alphabets, since string.Normalize does nothing under invariant globalization.
    private static readonly (char Mark, string Accented, string Bare)[] Accents =
    [
        ('\u0300', "àèìòùѐѝ", "aeiouеи"),
        ('\u0301', "áéíóúýćĺńŕśźάέήίόύώѓќ", "aeiouyclnrszαεηιουωгк"),
        ('\u0302', "âêîôûĉĝĥĵŝŵŷ", "aeioucghjswy"),
        ('\u0303', "ãñõĩũ", "anoiu"),
        ('\u0304', "āēīōū", "aeiou"),
        ('\u0306', "ăĕğĭŏŭйў", "aegiouиу"),
        ('\u0307', "ċėġż", "cegz"),
        ('\u0308', "äëïöüÿϊϋёї", "aeiouyιυеі"),
        ('\u030A', "åů", "au"),
        ('\u030B', "őű", "ou"),
        ('\u030C', "čďěľňřšťž", "cdelnrstz"),
        ('\u0326', "șț", "st"),
        ('\u0327', "çģķļņŗşţ", "cgklnrst"),
        ('\u0328', "ąęįų", "aeiu"),
    ];

    private readonly Dictionary<string, string> firstSpellings = new(StringComparer.Ordinal);

    /// <summary>Takes a key. Gives a warning if an earlier one is nearly the same.</summary>
    public string? Check(string key)
    {
        var folded = Decomposed(key.TrimEnd('.').ToLowerInvariant());
        if (firstSpellings.TryGetValue(folded, out var earlier))
        {
            return earlier == key ? null : Warning(earlier, key);
        }

        if (firstSpellings.Count < MostKeys)
        {
            firstSpellings[folded] = key;
        }

        return null;
    }

    private static string Warning(string earlier, string key) =>
        $"the keys {InputException.Quote(earlier)} and {InputException.Quote(key)} differ only in "
        + $"{Difference(earlier, key)}, and are read as two series. If they are one, spell them alike. "
        + "Further such pairs are not named.";

    private static string Difference(string one, string other)
    {
        if (one.TrimEnd('.') == other.TrimEnd('.'))
        {
            return "a full stop";
        }

        if (one.Equals(other, StringComparison.OrdinalIgnoreCase))
        {
            return "case";
        }

        var hasOtherForm = one.TrimEnd('.').Length != other.TrimEnd('.').Length;
        return hasOtherForm ? "how Unicode writes their accents" : "case and a full stop";
    }

    private static string Decomposed(string text) =>
        Ascii.IsValid(text) ? text : string.Concat(text.Select(Decomposed));

    private static string Decomposed(char letter)
    {
        foreach (var (mark, accented, bare) in Accents)
        {
            if (accented.IndexOf(letter) is >= 0 and var place)
            {
                return $"{bare[place]}{mark}";
            }
        }

        return $"{letter}";
    }
}
