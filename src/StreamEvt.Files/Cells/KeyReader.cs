using System.Runtime.CompilerServices;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files.Cells;

/// <summary>Reads the key of each row. The cells of several columns are joined by slashes.</summary>
internal sealed class KeyReader(int[] columns)
{
    private readonly int only = columns is [var column] ? column : -1;
    private readonly char[]? joined = columns.Length > 1 ? new char[KeyCache.LongestKey + 1] : null;

    /// <summary>Empty where there is none. It is valid until the next is read, and one that is too long may be cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<char> Read(RowSource row) => joined is null ? row[only] : Join(row, joined);

    private ReadOnlySpan<char> Join(RowSource row, char[] text)
    {
        var length = 0;
        foreach (var column in columns)
        {
            var cell = row[column];
            if (length + cell.Length >= text.Length)
            {
                return text;
            }

            cell.CopyTo(text.AsSpan(length));
            length += cell.Length;
            text[length] = '/';
            length++;
        }

        return text.AsSpan(0, length - 1);
    }
}
