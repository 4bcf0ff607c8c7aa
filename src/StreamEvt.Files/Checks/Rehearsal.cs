using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Checks;

/// <summary>Reads rows by a layout in silence, to see what comes of it.</summary>
/// <param name="table">The layout, as it stands at each pass.</param>
/// <param name="options">What the user says.</param>
/// <param name="original">The file as it was first opened.</param>
/// <param name="open">The file again, or excerpts of it; null to go by the first rows alone.</param>
internal sealed class Rehearsal(TableLayout table, ReadOptions options, Container original, Func<Stream>? open)
{
    public TimeCourse Course()
    {
        var course = new TimeCourse();
        Run((_, reading) => course.Add(reading.Key, reading.Ticks));
        return course;
    }

    /// <summary>Shows each row that has a time, with one of its readings.</summary>
    public void Run(Action<RowSource, Reading> visit)
    {
        using var again = open is null ? null : original.Again(open());
        var firstLine = table.Header.Rows.FirstOrDefault()?.Line ?? 0;
        var firstRows = again?.Sample.Where(row => row.Line >= firstLine) ?? table.Header.Rows;
        using var sample = new SampleRows(firstRows, original.File);
        var reader = RowReader.ForRehearsal(table, options, original);
        try
        {
            Play(sample, reader, visit);
            if (again is not null)
            {
                again.Rows.Wanted = [0, .. table.Used];
                Play(again.Rows, reader, visit);
            }
        }
        catch (Exception error) when (Container.IsDamage(error) || error is InputException)
        {
            // The true reading gives the rows up to the damage, and then names it.
        }
    }

    private static void Play(RowSource rows, RowReader reader, Action<RowSource, Reading> visit)
    {
        var readings = new List<Reading>();
        do
        {
            while (rows.Next())
            {
                reader.Read(rows, readings);
                if (readings is [.., { Ticks: not Clock.None } reading])
                {
                    visit(rows, reading);
                }

                readings.Clear();
            }
        } while (rows.Fill());
    }
}
