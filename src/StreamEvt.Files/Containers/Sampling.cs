using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Containers;

/// <summary>Reads ahead the first rows of a file, within bounds on memory, for its layout to be found from.</summary>
internal static class Sampling
{
    private const int MostRows = 1200;
    private const int MostText = 16_000_000;
    private const int MostCells = MostText / 8;

    // What a line counts for besides its text, so that endless empty ones end the sample too.
    private const int CostOfALine = 50;

    /// <summary>For formats with cells of their own. A live source is waited for only until its first row.</summary>
    public static List<SampleRow> ReadRows(RowSource rows, bool isLive)
    {
        var sample = new List<SampleRow>();
        var mostRows = isLive ? 1 : MostRows;
        var cells = 0L;
        while (sample.Count < mostRows && cells < MostCells)
        {
            if (rows.Next())
            {
                var row = rows.ToArray();
                cells += row.Length;
                if (row.Length > 0 || rows.Fault is not null)
                {
                    sample.Add(new(rows.Line, row, string.Join('\t', row), rows.Fault));
                }
            }
            else if (!rows.Fill())
            {
                break;
            }
        }

        return sample;
    }

    /// <summary>
    /// Comments do not count towards the sample. A live source is waited for only until its last line at hand looks
    /// like data.
    /// </summary>
    public static List<(int Number, string Text)> ReadLines(TextLines lines, bool isLive, string file)
    {
        var sample = new List<(int Number, string Text)>();
        var rows = 0;
        var text = 0L;
        while (rows < MostRows && text < MostText)
        {
            if (lines.Next())
            {
                sample.Add((lines.Line, lines.Current.ToString()));
                rows += lines.Current is [] or ['#', ..] ? 0 : 1;
                text += lines.Current.Length + CostOfALine;
                continue;
            }

            var hasEnough = isLive && sample.Count > 0 && Separators.LooksLikeData(sample[^1].Text, file);
            if (hasEnough || !lines.Fill())
            {
                break;
            }
        }

        return sample;
    }
}
