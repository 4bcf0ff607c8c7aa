namespace StreamEvt.Cli;

/// <summary>The headings under which help lists flags.</summary>
internal static class FlagGroups
{
    private static readonly (string Title, string Names)[] Topics =
    [
        ("Columns and rows", "value time time-zone key key-by-file keep from to sheet covariate direction censored"),
        ("Alerts", "preset risk return-period tail judges limit min-rise quiet site on-shift silence"),
        ("Prices and returns", "horizon portfolio volatility"),
        ("Output", "format output report unit emit serve linger webhook webhook-format backlog"),
        ("State and running", "config state checkpoint lateness expire max-keys threads speed"),
        ("Kafka and MQTT", "kafka mqtt topic alerts-topic"),
        ("Kafka", "group estimates-topic state-topic dead-letter-topic stop-at-end skip-lost-input kafka-option"),
        ("MQTT", "client-id mqtt-version mqtt-ca mqtt-cert mqtt-key"),
        (
            "The model",
            "model method window baseline season trend block year-start range saturation threshold decluster k-rule fit-test"
        ),
        ("Special methods", "bandwidth kernel variant grid yun resamples"),
        ("When a file is misread", "missing date-order decimal separator encoding strict"),
    ];

    /// <summary>The command's common flags, then the others by topic.</summary>
    public static IEnumerable<(string Title, List<Option> Flags)> Of(Subcommand command)
    {
        var left = command.Options.ToList();
        foreach (var (title, names) in Topics.Prepend(("Common options", command.CommonFlags)))
        {
            var flags = names.Split(' ').SelectMany(name => left.Where(flag => flag.Name == $"--{name}")).ToList();
            left.RemoveAll(flags.Contains);
            if (flags.Count > 0)
            {
                yield return (title, flags);
            }
        }

        if (left.Count > 0)
        {
            yield return ("Other options", left);
        }
    }
}
