namespace StreamEvt.Episodes;

/// <summary>Gives an alert as the kinds of record that were asked for.</summary>
internal static class Alerts
{
    public static void Give(Alert alert, Emit kinds, Action<MonitorRecord> emit)
    {
        if (kinds.HasFlag(Emit.Alerts))
        {
            emit(alert);
        }

        if (kinds.HasFlag(Emit.Episodes) && alert.Event == AlertEvent.Close)
        {
            emit(EpisodeRecord.Of(alert));
        }
    }
}
