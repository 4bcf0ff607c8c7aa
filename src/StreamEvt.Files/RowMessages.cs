namespace StreamEvt.Files;

/// <summary>Says what is found in a file's rows, and counts the bad ones. What recurs is said ever more seldom.</summary>
/// <param name="file">The file's name.</param>
/// <param name="options">What the user says.</param>
/// <param name="warn">Null in a rehearsal, which says nothing and stops at no bad row.</param>
internal sealed class RowMessages(string file, ReadOptions options, Action<string>? warn)
{
    private const int FirstNoticeWithACount = 10;

    private long notices;

    public bool IsRehearsal => warn is null;

    public long BadRows { get; private set; }

    /// <summary>The first bad row, in words.</summary>
    public string? FirstFault { get; private set; }

    public InputException Error(int line, string cause) => new(file, line, cause);

    /// <summary>For what is said once.</summary>
    public void Warn(int line, string cause) => warn?.Invoke(InputException.Describe(file, line, cause));

    /// <summary>For what may recur.</summary>
    public void Tell(int line, string cause)
    {
        notices++;
        if (Repeats.IsWorthANotice(notices))
        {
            Warn(line, cause);
        }
    }

    public void ReportBadRow(int line, string cause)
    {
        if (options.IsStrict && !IsRehearsal)
        {
            throw Error(line, $"{cause}.");
        }

        FirstFault ??= $"line {line}: {cause}";
        BadRows++;
        if (Repeats.IsWorthANotice(BadRows))
        {
            var count = BadRows >= FirstNoticeWithACount ? $" ({BadRows} so far; not all are shown)" : "";
            Warn(line, $"{cause}, so the row is rejected{count}.");
        }
    }
}
