namespace StreamEvt.Hosting;

/// <summary>Logs alerts and notices, as the sentences that a chat room gets.</summary>
internal sealed class LogSink(ILogger log) : RecordSink
{
    public override Task AddAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        foreach (var record in records.Where(record => record is Alert or Notice))
        {
            Write(record, Sentences.Of(record), Show.Text(record.Key));
        }

        return Task.CompletedTask;
    }

    private void Write(MonitorRecord record, string sentence, string key)
    {
        if (record is Alert alert)
        {
            var level = alert.Event == AlertEvent.Close ? LogLevel.Information : LogLevel.Warning;
            var step = Names.Of(alert.Event);
            log.Alert(level, sentence, key, alert.Id, step);
        }
        else if (record is Notice notice)
        {
            log.Notice(notice.Error, sentence, key, Names.Of(notice.Kind));
        }
    }
}
