using System.Globalization;

namespace StreamEvt.Files.NetCdf;

/// <summary>An axis of a variable. Variables that share one have the same <c>Id</c> for it.</summary>
internal readonly record struct Dimension(long Id, long Length);

/// <summary>A variable of either version of NetCDF.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Dimensions">Its axes, the slowest first.</param>
/// <param name="Attributes">Each is an array of numbers or of strings.</param>
/// <param name="IsLetters">Whether it is text with one letter in each place of its last axis.</param>
/// <param name="Load">Reads all of it, as an array of numbers, of strings, or of the bytes of letters.</param>
internal sealed record Variable(
    string Name,
    Dimension[] Dimensions,
    Dictionary<string, Array> Attributes,
    bool IsLetters,
    Func<Array> Load
)
{
    public const int MostValues = 1 << 27;

    public static double Size(IEnumerable<Dimension> dimensions) =>
        dimensions.Aggregate(1.0, (size, dimension) => size * dimension.Length);

    public string? Text(string attribute) =>
        Attributes.GetValueOrDefault(attribute) is string[] and [var text, ..] ? text?.Trim('\0', ' ') : null;

    /// <summary>An attribute's numbers, also where they are written as text; none if it is absent.</summary>
    public double[] Numbers(string attribute) =>
        Attributes.GetValueOrDefault(attribute) switch
        {
            null => [],
            string[] texts => [.. texts.SelectMany(NumbersIn)],
            var values => [.. values.Cast<IConvertible>().Select(value => value.ToDouble(null))],
        };

    /// <summary>They may end in the letter of their type, as -999.f does.</summary>
    private static IEnumerable<double> NumbersIn(string? text)
    {
        foreach (var word in text?.Split(',', ' ', '\0') ?? [])
        {
            if (double.TryParse(word.TrimEnd('f', 'F', 'd', 's', 'L'), CultureInfo.InvariantCulture, out var number))
            {
                yield return number;
            }
        }
    }
}
