using System.Reactive.Linq;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace StreamEvt.Reactive;

/// <summary>Between observables and asynchronous sequences, in bounded memory.</summary>
public static class AsyncBridge
{
    /// <summary>Each subscription enumerates the sequence, and disposing it cancels that.</summary>
    public static IObservable<T> AsObservable<T>(this IAsyncEnumerable<T> source)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Observable.Create<T>(
            async (observer, cancellation) =>
            {
                await foreach (var item in source.WithCancellation(cancellation).ConfigureAwait(false))
                {
                    if (cancellation.IsCancellationRequested)
                    {
                        return;
                    }

                    observer.OnNext(item);
                }
            }
        );
    }

    /// <summary>
    /// Subscribes, on a thread of the pool, when enumerated. With <paramref name="capacity"/> items waiting, the
    /// source's thread is held until the reader takes one, so nothing is dropped and memory stays flat.
    /// </summary>
    public static IAsyncEnumerable<T> AsAsyncEnumerable<T>(this IObservable<T> source, int capacity = 1024)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, 1);
        return Stage<T>(capacity, awaitProducer: false, produce: (writer, cancellation) =>
        {
            // Taking nothing more once cancelled stops even a source that runs inside Subscribe.
            var untilCancelled = source.TakeWhile(_ => !cancellation.IsCancellationRequested);
            return untilCancelled.ForEachAsync(item => WriteOrWait(writer, item, cancellation), cancellation);
        });
    }

    /// <summary>
    /// Runs a producer beside its reader, through a bounded channel. The reader's end stops it, and its failure reaches
    /// the reader.
    /// </summary>
    internal static async IAsyncEnumerable<T> Stage<T>(
        int capacity,
        Func<ChannelWriter<T>, CancellationToken, Task> produce,
        bool awaitProducer,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        ReadAhead.Current = ReadAhead.Untracked;
        var channel = Channel.CreateBounded<T>(new BoundedChannelOptions(capacity) { SingleReader = true });
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var token = stop.Token;
        var producer = Task.Run(() => produce(channel.Writer, token), CancellationToken.None);
        var ended = producer.ContinueWith(_ => channel.Writer.TryComplete(), TaskScheduler.Default);
        try
        {
            await foreach (var item in channel.Reader.ReadAllAsync(cancellation).ConfigureAwait(false))
            {
                yield return item;
            }

            cancellation.ThrowIfCancellationRequested();

            // A producer that was cancelled by anything but its reader has failed too.
            await producer.ConfigureAwait(false);
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            if (awaitProducer)
            {
                await ended.ConfigureAwait(false);
            }
        }
    }

    /// <summary>Holds the thread while the channel is full. Once the reader has gone, the item is dropped.</summary>
    private static void WriteOrWait<T>(ChannelWriter<T> writer, T item, CancellationToken cancellation)
    {
        if (!writer.TryWrite(item))
        {
            var writing = writer.WriteAsync(item, cancellation).AsTask();
            writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }
}
