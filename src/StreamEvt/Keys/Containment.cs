using System.Runtime.CompilerServices;
using StreamEvt.Portfolios;

namespace StreamEvt.Keys;

/// <summary>Keeps a defect in one key's stages from stopping the others. A failure of the caller's own sink still reaches the caller.</summary>
internal sealed class Containment
{
    private readonly Action<MonitorRecord> relay;
    private Action<MonitorRecord>? sink;
    private bool inSink;

    public Containment() =>
        relay = record =>
        {
            var target = sink;
            inSink = true;
            target?.Invoke(record);

            // The sink may have passed readings of its own to the set.
            sink = target;
            inSink = false;
        };

    [MethodImpl(HotPath.Options)]
    public void Observe(SeriesMonitor monitor, in Reading reading, Action<MonitorRecord> emit)
    {
        if (!ReferenceEquals(sink, emit))
        {
            sink = emit;
        }

        inSink = false;
        try
        {
            monitor.Observe(reading, relay);
        }
        catch (Exception error) when (IsADefect(error))
        {
            monitor.Fail(error, emit);
        }
    }

    public void Observe(SeriesMonitor monitor, in BookLoss loss, Action<MonitorRecord> emit)
    {
        sink = emit;
        inSink = false;
        try
        {
            monitor.ObserveLoss(loss, relay);
        }
        catch (Exception error) when (IsADefect(error))
        {
            monitor.Fail(error, emit);
        }
    }

    private bool IsADefect(Exception error) => !inSink && error is not OutOfMemoryException;
}
