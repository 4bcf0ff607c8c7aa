namespace StreamEvt.Cli.Reports;

/// <summary>What a page knows of something that has episodes: a series or a site.</summary>
internal abstract class Story(string key, bool isLive)
{
    public string Key => key;

    /// <summary>The heading of its section, which links lead to.</summary>
    public abstract string Heading { get; }

    public abstract ValueUnit Unit { get; }

    public EpisodeLog Episodes { get; } = new(isLive);

    public abstract long EpisodeCount { get; }

    /// <summary>The summary whose record of rises ranks its episodes.</summary>
    public abstract Summary? Hindsight { get; }

    public Rarity? RarityOf(Alert alert) => RecordWords.WithHindsight(alert, Hindsight);

    /// <summary>
    /// Orders episodes across series, whose rises may be in different units: by how seldom the rise recurs, and then
    /// by the chance given recent conditions. The gravest is the greatest.
    /// </summary>
    public (double Recurrence, double Surprise) Gravity(Alert? alert)
    {
        if (alert is null)
        {
            return (double.NegativeInfinity, 0);
        }

        var recurrence = RarityOf(alert) switch
        {
            { RecurrenceInReadings: { } readings } => readings,
            { IsBeyondRecord: true } => Hindsight?.Index ?? alert.Index,
            _ => 0,
        };
        return (recurrence, -alert.Probability);
    }

    /// <summary>The fewer points a series may keep, the fewer episodes.</summary>
    public void AddAlert(Alert alert, int points) => Episodes.Add(alert, capacity: 4 + points / 8);
}
