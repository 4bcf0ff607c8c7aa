using System.Buffers;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace StreamEvt.Reactive;

/// <summary>The records that one batch of readings gave.</summary>
/// <param name="Records">In the order of the readings.</param>
/// <param name="Readings">How many readings the batch held.</param>
public sealed record PipelineStep(IReadOnlyList<MonitorRecord> Records, int Readings);

/// <summary>
/// Runs a source, the monitors and the caller's sink side by side, with batches passing through bounded channels.
/// A slow sink holds the source back, so memory stays flat.
/// </summary>
/// <param name="monitors">The monitors. While the pipeline runs, nothing else may use them.</param>
public sealed class MonitorPipeline(MonitorSet monitors)
{
    private const int BatchesWaiting = 4;
    private const int LargestBatch = 16_384;

    /// <summary>Monitors readings as they come, and gives the records one by one.</summary>
    public async IAsyncEnumerable<MonitorRecord> RunAsync(IAsyncEnumerable<Reading> readings, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await foreach (var step in RunAsync(Batching.Gather(readings, cancellation), cancellation).ConfigureAwait(false))
        {
            foreach (var record in step.Records) yield return record;
        }
    }

    /// <summary>Monitors batches of readings. A batch need only stay valid until the next is asked for.</summary>
    public IAsyncEnumerable<PipelineStep> RunAsync(IAsyncEnumerable<ReadOnlyMemory<Reading>> batches, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(batches);

        // The source is not awaited at the end, since it may be blocked in a read that cannot be cancelled.
        var copies = AsyncBridge.Stage<ArraySegment<Reading>>(BatchesWaiting, (writer, stop) => CopyAsync(batches, writer, stop), awaitProducer: false, CancellationToken.None);
        return AsyncBridge.Stage<PipelineStep>(BatchesWaiting, (writer, stop) => MonitorAsync(copies, writer, stop), awaitProducer: true, cancellation);
    }

    private static async Task CopyAsync(IAsyncEnumerable<ReadOnlyMemory<Reading>> batches, ChannelWriter<ArraySegment<Reading>> writer, CancellationToken stop)
    {
        await foreach (var batch in batches.WithCancellation(stop).ConfigureAwait(false))
        {
            for (var start = 0; start < batch.Length; start += LargestBatch)
            {
                var length = Math.Min(LargestBatch, batch.Length - start);
                var copy = ArrayPool<Reading>.Shared.Rent(length);
                batch.Slice(start, length).CopyTo(copy);
                await writer.WriteAsync(new(copy, 0, length), stop).ConfigureAwait(false);
            }
        }
    }

    private async Task MonitorAsync(IAsyncEnumerable<ArraySegment<Reading>> batches, ChannelWriter<PipelineStep> writer, CancellationToken stop)
    {
        await foreach (var batch in batches.WithCancellation(stop).ConfigureAwait(false))
        {
            var records = new List<MonitorRecord>();
            monitors.Observe(batch, records.Add);
            ArrayPool<Reading>.Shared.Return(batch.Array ?? []);
            await writer.WriteAsync(new(records, batch.Count), stop).ConfigureAwait(false);
        }

        var last = new List<MonitorRecord>();
        monitors.Complete(last.Add);
        await writer.WriteAsync(new(last, 0), stop).ConfigureAwait(false);
    }
}
