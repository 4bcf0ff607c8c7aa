using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Checks;

/// <summary>Warns of what stands at the top of a file, or beside its table, and is not used.</summary>
internal sealed class HeaderNotices(Header header, Container container, ReadOptions options, Action<string> warn)
{
    private const int LongestUsualPreamble = 100;
    private const int FewestRowsOfAnEarlierTable = 8;

    public void Give()
    {
        WarnOfLongPreamble();
        WarnOfUnfitNames();
        WarnOfAwaitedFields();
        if (container.Notice is { } notice)
        {
            Warn(0, notice);
        }
    }

    private void WarnOfLongPreamble()
    {
        var preamble = header.Preamble;
        var possibleRows = preamble.Count(line => line.Any(char.IsDigit) && !line.StartsWith('#'));
        if (possibleRows > LongestUsualPreamble)
        {
            var cause =
                $"the first {preamble.Count} lines do not look like the rows after them, and are passed over."
                + (options.Separator is null ? " If they are data, give --separator." : "");
            Warn(0, cause);
        }
        else if (header.DatedRowsAbove is { Length: >= FewestRowsOfAnEarlierTable } lines)
        {
            var cause =
                $"an earlier table is passed over, up to line {lines[^1]}. To read it, give it a file of its own.";
            Warn(lines[0], cause);
        }
    }

    private void WarnOfUnfitNames()
    {
        if (header is not { UnfitNames: { } names, Width: var width })
        {
            return;
        }

        var mayBeCutNumbers = container.Separator == ',' && names.Width < width;
        var cause =
            $"the header has {names.Width} names and the rows have {Show.Count(width, "cell")}, so the names are not used."
            + (
                mayBeCutNumbers
                    ? " If commas also mark decimals, numbers are cut in two: save the file with semicolons."
                    : ""
            );
        Warn(names.Line, cause);
    }

    private void WarnOfAwaitedFields()
    {
        foreach (var name in container.AwaitedFields)
        {
            var cause = $"the first line has no field '{name}', so readings are used without it until it comes.";
            Warn(0, cause);
        }
    }

    private void Warn(int line, string cause) => warn(InputException.Describe(container.File, line, cause));
}
