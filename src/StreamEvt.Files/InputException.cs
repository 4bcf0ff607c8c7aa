namespace StreamEvt.Files;

/// <summary>
/// A file cannot be read as it is. The message names the file, the line where there is one, and the cause.
/// </summary>
public sealed class InputException : Exception
{
    private const int LongestQuote = 40;

    internal InputException(string file, int line, string cause, Exception? inner = null)
        : base(Describe(file, line, cause), inner) { }

    /// <summary>Whether the fault is only that there are no rows.</summary>
    internal bool IsEmpty { get; init; }

    internal static string Describe(string file, int line, string cause) =>
        line > 0 ? $"{file}, line {line}: {cause}" : $"{file}: {cause}";

    /// <summary>A cell as a message shows it: quoted, and cut if it is long.</summary>
    internal static string Quote(ReadOnlySpan<char> cell) =>
        cell.Length > LongestQuote ? $"'{cell[..LongestQuote]}…'" : $"'{cell}'";
}
