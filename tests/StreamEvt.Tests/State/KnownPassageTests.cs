namespace StreamEvt.Tests;

/// <summary>Without times, a file is known by how it begins.</summary>
public class KnownPassageTests
{
    private static readonly double[] Monday = [.. Normal(300, seed: 1)];
    private static readonly double[] Tuesday = [.. Normal(200, seed: 2)];

    [Fact]
    public void Another_file_is_new_and_the_same_one_is_known_as_it_grows() =>
        Assert.Equal([.. Monday[..100], .. Tuesday, .. Monday[100..]], Learnt(Monday[..100], Tuesday, Monday, Tuesday));

    [Fact]
    public void Files_that_came_one_by_one_are_known_together() =>
        Assert.Equal([.. Monday, .. Tuesday, 7], Learnt(Monday, Tuesday, [.. Monday, .. Tuesday, 7]));

    [Fact]
    public void A_dry_spell_at_the_start_of_two_files_costs_neither_a_reading()
    {
        double[] first = [.. new double[500], .. Monday];
        double[] second = [.. new double[400], .. Tuesday];
        Assert.Equal([.. first, .. second], Learnt(first, second, first, second));
    }

    [Fact]
    public void After_a_rotation_the_count_starts_anew_even_if_the_new_file_begins_as_the_old()
    {
        Reading[] followed = [.. Of(Monday), .. Of(Monday[..50]).Select(reading => reading with { Rotations = 1 })];
        Assert.Equal([.. Monday, .. Monday[..80]], Learnt(followed, Of(Monday[..80])));
    }

    [Fact]
    public void A_long_history_is_remembered_through_many_short_inputs()
    {
        var singles = Tuesday[..30].Select(value => new[] { value });
        Assert.Equal([.. Monday, .. Tuesday[..30]], Learnt([Monday, .. singles, Monday]));
    }

    private static Reading[] Of(double[] values) => [.. values.Select(value => new Reading(value))];

    private static List<double> Learnt(params double[][] inputs) => Learnt([.. inputs.Select(Of)]);

    /// <summary>Gives each input to a run of its own, and restores the state before every reading.</summary>
    private static List<double> Learnt(params Reading[][] inputs)
    {
        var options = MonitorOptions.Raw with { Emit = Emit.Readings };
        var records = new List<MonitorRecord>();
        var monitor = new SeriesMonitor(options);
        foreach (var input in inputs)
        {
            monitor.SkipKnownInput();
            foreach (var reading in input)
            {
                var saved = monitor.Save();
                monitor = new(options);
                monitor.Restore(saved);
                monitor.Observe(reading, records.Add);
            }
        }

        var summary = monitor.GetSummary();
        Assert.Equal(inputs.Sum(input => input.Length), summary.Readings + summary.Skipped);
        return [.. records.OfType<ReadingRecord>().Select(record => record.Value)];
    }
}
