using StreamEvt.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>The known events of a backtest, and what the run has shown that they are scored against.</summary>
internal sealed class EventBacktest
{
    private const int MostKeysNamed = 5;

    private readonly Dictionary<string, WatchedSeries> watched = [];
    private readonly List<EpisodeRecord> episodes = [];
    private readonly Func<string, MonitorOptions> optionsFor;
    private readonly Terminal terminal;
    private readonly string path;
    private readonly string? ignoredPath;
    private readonly IReadOnlyList<KnownEvent> events;

    private EventBacktest(string path, Flags flags, Func<string, MonitorOptions> optionsFor, Terminal terminal)
    {
        this.path = path;
        this.optionsFor = optionsFor;
        this.terminal = terminal;
        ignoredPath = flags.Text("ignore");
        events = Read(path, flags);
        Ignored = ignoredPath is null ? [] : Read(ignoredPath, flags);
    }

    public IReadOnlyList<KnownEvent> Ignored { get; }

    public static void AddFlags(Subcommand command)
    {
        command.AddFlag(
            "events",
            "file",
            "Scores the episodes against known events: a table with columns start, end and optionally key."
        );
        command.AddFlag("ignore", "file", "With --events: a table like it, of times in which no episode is false.");
    }

    public static EventBacktest? From(Flags flags, Func<string, MonitorOptions> optionsFor, Terminal terminal)
    {
        if (flags.Text("events") is { } path)
        {
            return new(path, flags, optionsFor, terminal);
        }

        return flags.Has("ignore") ? throw new UsageException("--ignore needs --events.") : null;
    }

    public void Add(MonitorRecord record)
    {
        if (record is ReadingRecord { Time: { } time })
        {
            Watch(record.Key, time);
        }
        else if (record is Alert { Event: AlertEvent.Close } closing)
        {
            var episode = EpisodeRecord.Of(closing);
            var series = closing.Members is [var lead, ..] ? lead.Key : closing.Key;
            episodes.Add(episode with { End = episode.End + RestOfBlock(series) });
        }
    }

    /// <summary>Scores the run, and warns of the events that it could not.</summary>
    public EventScore Score()
    {
        var series = watched.Values.Select(one => one with { To = one.To + RestOfBlock(one.Key) });
        var score = EventScore.Of(series, episodes, events, Ignored);
        var unknown = score.UnknownKeys.ToHashSet();
        WarnOfKeys(path, events, unknown);
        WarnOfKeys(ignoredPath, Ignored, unknown);

        var outside = score.Unwatched.Count(known => known.Key is null || !unknown.Contains(known.Key));
        if (outside > 0)
        {
            terminal.Warn($"{path}: left out, as outside the time of the readings: {Show.Count(outside, "event")}.");
        }

        return score;
    }

    private static string Some(IEnumerable<string> keys)
    {
        var named = string.Join(", ", keys.Take(MostKeysNamed).Select(key => $"'{key}'"));
        return keys.Count() > MostKeysNamed ? $"{named}, …" : named;
    }

    /// <summary>The flags for separators and encodings describe the readings' file, and only those for times carry over.</summary>
    private IReadOnlyList<KnownEvent> Read(string file, Flags flags)
    {
        var outputs = flags.All("output").Concat(flags.All("report"));
        if (outputs.Any(output => Destination.IsSameFile(output, file)))
        {
            throw new UsageException($"{file} is an input, and would be overwritten.");
        }

        var given = InputFiles.ReadOptions(flags);
        var options = new ReadOptions
        {
            TimeZone = given.TimeZone,
            DateOrder = given.DateOrder,
            IsStrict = given.IsStrict,
        };
        var known = EventFile.Read(file, options, terminal.Warn);
        if (known.Count == 0)
        {
            terminal.Warn($"{file}: the file has no rows of data.");
        }

        return known;
    }

    private void Watch(string key, DateTimeOffset time) =>
        watched[key] = watched.TryGetValue(key, out var series)
            ? series with
            {
                From = time < series.From ? time : series.From,
                To = time > series.To ? time : series.To,
            }
            : new(key, time, time, optionsFor(key).Site);

    /// <summary>A block's records bear the time of its start, and stand for all of it.</summary>
    private TimeSpan RestOfBlock(string key) =>
        optionsFor(key).BlockOrDefault?.Duration - TimeSpan.FromTicks(1) ?? TimeSpan.Zero;

    private void WarnOfKeys(string? file, IEnumerable<KnownEvent> known, HashSet<string> unknown)
    {
        var strays = known.Select(one => one.Key).OfType<string>().Where(unknown.Contains).ToList();
        if (strays.Count > 0)
        {
            terminal.Warn(
                $"{file}: no series or site is named {Some(strays.Distinct())}. "
                    + $"Left out: {Show.Count(strays.Count, "row")}. The series are {Some(watched.Keys)}."
            );
        }
    }
}
