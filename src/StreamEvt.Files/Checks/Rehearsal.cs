using System.Runtime.CompilerServices;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Checks;

/// <summary>What came of reading by a layout.</summary>
/// <param name="Course">How the times went.</param>
/// <param name="LateKey">A column that turned out to name several series, or -1.</param>
/// <param name="SecondTitleLine">The first line of names under a new title, or 0.</param>
/// <param name="OrderChange">Where and how the order of day and month changed, or null.</param>
internal sealed record Outcome(
    TimeCourse Course,
    int LateKey,
    int SecondTitleLine,
    (int Line, string Cause)? OrderChange
);

/// <summary>Reads rows by a layout in silence, to see what comes of it.</summary>
/// <param name="table">The layout, as it stands at each pass.</param>
/// <param name="options">What the user says.</param>
/// <param name="original">The file as it was first opened.</param>
/// <param name="open">The file again, or excerpts of it; null to go by the first rows alone.</param>
internal sealed class Rehearsal(TableLayout table, ReadOptions options, Container original, Func<Stream>? open)
{
    /// <param name="visit">Is shown each row that has a time, with one of its readings.</param>
    public Outcome Run(Action<RowSource, Reading>? visit = null)
    {
        using var again = open is null ? null : original.Again(open());
        var firstLine = table.Header.Rows.FirstOrDefault()?.Line ?? 0;
        var firstRows = again?.Sample.Where(row => row.Line >= firstLine) ?? table.Header.Rows;
        using var sample = new SampleRows(firstRows, original.File);
        var reader = new RowReader(table, options, original, warn: null);
        var course = new TimeCourse();
        try
        {
            Play(sample, reader, course, visit);
            if (again is not null)
            {
                again.Rows.Wanted = table.Wanted(withSpare: visit is not null);
                Play(again.Rows, reader, course, visit);
            }
        }
        catch (Exception error) when (Damage.MayCause(error) || error is InputException)
        {
            // The true reading gives the rows up to the damage, and then names it.
        }

        return new(course, reader.Watches.LateKey, reader.SecondTitleLine, reader.Watches.OrderChange);
    }

    [MethodImpl(HotPath.Options)]
    private static void Play(RowSource rows, RowReader reader, TimeCourse course, Action<RowSource, Reading>? visit)
    {
        var readings = new ReadingBuffer();
        do
        {
            while (rows.Next())
            {
                reader.Read(rows, readings);
                if (readings is [.., { Ticks: not Clock.None } reading])
                {
                    course.Add(reading.Key, reading.Ticks);
                    visit?.Invoke(rows, reading);
                }

                readings.Clear();
            }
        } while (rows.Fill());
    }
}
