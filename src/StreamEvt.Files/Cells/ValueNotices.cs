using System.Globalization;

namespace StreamEvt.Files.Cells;

/// <summary>Announces what is guessed of one column's cells, and lists the markers among that.</summary>
internal sealed class ValueNotices(string series, Action<string> tell, List<string> guessedMarkers)
{
    private bool hasToldOfBelow;
    private bool hasToldOfAbove;
    private bool hasToldOfFootnote;

    public void Number(double number, bool isMarker)
    {
        var shown = number.ToString(CultureInfo.InvariantCulture);
        if (!isMarker)
        {
            tell($"{shown} in {series} is kept as a true value. If it marks missing ones, give --missing={shown}.");
            return;
        }

        guessedMarkers.Add(shown);
        tell(
            $"{shown} in {series} is taken as a marker of missing values. If it is a true value, give --missing none."
        );
    }

    public void Word(string word)
    {
        guessedMarkers.Add(word);
        tell($"'{word}' recurs in {series}, and is taken as a marker of missing values.");
    }

    public void Footnote(ReadOnlySpan<char> cell)
    {
        if (!hasToldOfFootnote)
        {
            hasToldOfFootnote = true;
            tell(
                $"cells such as {InputException.Quote(cell)} in {series} are read without the sign of their footnote."
            );
        }
    }

    public void Limit(ReadOnlySpan<char> cell, bool isAbove)
    {
        ref var hasTold = ref isAbove ? ref hasToldOfAbove : ref hasToldOfBelow;
        if (!hasTold)
        {
            hasTold = true;
            var meaning = isAbove ? "are censored: the true value is at least that" : "count at their limit";
            tell($"cells such as {InputException.Quote(cell)} in {series} {meaning}.");
        }
    }
}
