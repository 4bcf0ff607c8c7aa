using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Checks;

/// <summary>Holds a layout that was guessed from the first rows against the whole file, and mends it.</summary>
internal sealed class LayoutCheck(TableLayout table, ReadOptions options, Container container, Func<Stream>? reopen)
{
    public void Run()
    {
        if (table.Time is null || options.IsLive || ExcerptsLeaveNoDoubt())
        {
            return;
        }

        table.Order = new Rehearsal(table, options, container, reopen).Course().Order(isStream: reopen is null);
    }

    private bool ExcerptsLeaveNoDoubt()
    {
        if (reopen is null || !container.IsPlainLines)
        {
            return false;
        }

        using var file = reopen();
        if (file.Length <= Excerpts.LargestFileCheckedWhole || Excerpts.Of(file) is not { } excerpts)
        {
            return false;
        }

        return new Rehearsal(table, options, container, () => new MemoryStream(excerpts)).Course().Late == 0;
    }
}
