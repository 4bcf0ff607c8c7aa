using CsCheck;
using StreamEvt.Files.Rows;

namespace StreamEvt.Tests;

public class NearSearchTests
{
    [Fact]
    public void It_finds_what_the_general_search_finds() =>
        Gen.Select(
                Gen.Char["abcdefghijklmnopqrstuvwxyz0123456789\u012C,;"].Array[100],
                Gen.Int[0, 100],
                Gen.Int[0, 100]
            )
            .Holds(count: 5000, property: sample =>
            {
                var (text, start, end) = (
                    sample.Item1,
                    Math.Min(sample.Item2, sample.Item3),
                    Math.Max(sample.Item2, sample.Item3)
                );
                Assert.Equal(
                    text.AsSpan(start..end).IndexOfAny(',', ';'),
                    NearSearch.IndexOfAny(text, start, end, ',', ';')
                );
            });
}
