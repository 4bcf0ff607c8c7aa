namespace StreamEvt.Cli;

/// <summary>The width that tables and help keep to.</summary>
internal static class Screen
{
    public const int Width = 80;

    /// <summary>Breaks text at spaces, and within a word only if that is too long for a line.</summary>
    public static List<string> Wrap(string text, int width)
    {
        var lines = new List<string>();
        var rest = text.AsSpan();
        while (rest.Length > width)
        {
            var space = rest[..(width + 1)].LastIndexOf(' ');
            var partsAPair = width > 1 && char.IsLowSurrogate(rest[width]);
            var length = space > 0 ? space : width - (partsAPair ? 1 : 0);
            lines.Add(rest[..length].TrimEnd(' ').ToString());
            rest = rest[length..].TrimStart(' ');
        }

        if (rest.Length > 0)
        {
            lines.Add(rest.ToString());
        }

        return lines;
    }
}
