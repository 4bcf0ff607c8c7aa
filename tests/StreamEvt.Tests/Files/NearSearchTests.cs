using CsCheck;
using StreamEvt.Files.Rows;

namespace StreamEvt.Tests;

public class NearSearchTests
{
    [Fact]
    public void It_finds_what_the_general_search_finds()
    {
        // The low byte of U+012C is a comma.
        var texts = Gen.Char["abcdefghijklmnopqrstuvwxyz0123456789\u012C,;"].Array[100];
        var places = Gen.Int[0, 100];
        Gen.Select(texts, places, places)
            .Holds(count: 5000, property: sample =>
            {
                var (text, one, other) = sample;
                var (start, end) = (Math.Min(one, other), Math.Max(one, other));
                var expected = text.AsSpan(start..end).IndexOfAny(',', ';');
                Assert.Equal(expected, NearSearch.IndexOfAny(text, start, end, ',', ';'));
            });
    }
}
