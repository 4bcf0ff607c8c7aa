using System.Text.Json;

namespace StreamEvt;

/// <summary>
/// The names that choices and statuses have on the command line and in records, such as <c>warming-up</c>.
/// </summary>
internal static class Names
{
    public static string Of<T>(T value)
        where T : struct, Enum => Table<T>.ByValue[value];

    public static IEnumerable<string> All<T>()
        where T : struct, Enum => Table<T>.ByValue.Values;

    /// <exception cref="FormatException">No value has that name, in any letter case.</exception>
    public static T Parse<T>(string name)
        where T : struct, Enum
    {
        foreach (var (value, known) in Table<T>.ByValue)
        {
            if (known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        throw new FormatException($"'{name}' is not one of {string.Join(", ", All<T>())}.");
    }

    private static class Table<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> ByValue = Enum.GetValues<T>()
            .ToDictionary(value => value, value => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()));
    }
}
