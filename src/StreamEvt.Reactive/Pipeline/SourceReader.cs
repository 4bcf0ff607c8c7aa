using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace StreamEvt.Reactive;

/// <summary>
/// Reads a source on a thread of its own, and passes on every reading that the source has given, however the run ends.
/// The readings in hand can be sent from any thread, since the source may block the one that reads it.
/// </summary>
internal sealed class SourceReader
{
    private const int BatchesWaiting = 4;
    private const int LargestBatch = 65_536;
    private const int GatheredLength = 4096;

    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LastReadPatience = TimeSpan.FromSeconds(1);

    private readonly Channel<ArraySegment<Reading>> channel = Channel.CreateBounded<ArraySegment<Reading>>(
        new BoundedChannelOptions(BatchesWaiting) { SingleReader = true }
    );
    private readonly Lock gate = new();
    private readonly Func<SourceReader, CancellationToken, Task> pump;

    // Of the readings in hand, those before `sent` are in the channel, and those before `filled` have been read.
    private ReadOnlyMemory<Reading> hand;
    private int sent;
    private volatile int filled;

    // The batch that is being put together, and whether the taker is still at work on an earlier one.
    private ArraySegment<Reading> open;
    private volatile bool isTakerBusy;
    private volatile int wantedLength;

    private SourceReader(Func<SourceReader, CancellationToken, Task> pump) => this.pump = pump;

    /// <summary>What the source threw, once the readings before it have been taken.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>While the taker is busy, batches are joined up to this length. None is held back from a taker that waits.</summary>
    public int WantedLength
    {
        get => wantedLength;
        set => wantedLength = value;
    }

    public static SourceReader Of(IAsyncEnumerable<ReadOnlyMemory<Reading>> batches) =>
        new((reader, ending) => reader.CopyAsync(batches, ending));

    public static SourceReader Of(IAsyncEnumerable<Reading> readings) =>
        new((reader, ending) => reader.GatherAsync(readings, ending));

    /// <summary>
    /// Batches in rented arrays, until the source ends or fails, or <paramref name="stop"/>. Empty ones come while it is
    /// silent, so that a checkpoint can fall due.
    /// </summary>
    public async IAsyncEnumerable<ArraySegment<Reading>> ReadAsync(
        CancellationToken stop,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop, cancellation);
        using var timer = new Timer(_ => Tick(), null, TickEvery, TickEvery);
        var running = RunAsync(ending.Token);
        try
        {
            await foreach (var batch in channel.Reader.ReadAllAsync(cancellation).ConfigureAwait(false))
            {
                isTakerBusy = true;
                yield return batch;
                isTakerBusy = channel.Reader.Count > 0;
                PassOpenIfAwaited();
            }

            await running.ConfigureAwait(false);
        }
        finally
        {
            channel.Writer.TryComplete();
            await ending.CancelAsync().ConfigureAwait(false);
        }
    }

    private async Task RunAsync(CancellationToken ending)
    {
        var pumping = Task.Run(() => PumpAsync(ending), CancellationToken.None);
        await pumping.WaitAsync(ending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // A read that is under way may still give readings, but one that cannot be cancelled may never end.
        await pumping
            .WaitAsync(LastReadPatience, CancellationToken.None)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await SendAsync(isLast: true).ConfigureAwait(false);
    }

    private async Task PumpAsync(CancellationToken ending)
    {
        try
        {
            await pump(this, ending).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (ending.IsCancellationRequested)
        {
            // The source stopped as it was asked to.
        }
        catch (Exception error)
        {
            Failure = ExceptionDispatchInfo.Capture(error);
        }
    }

    private async Task CopyAsync(IAsyncEnumerable<ReadOnlyMemory<Reading>> batches, CancellationToken ending)
    {
        await using var source = batches.WithCancellation(ending).ConfigureAwait(false).GetAsyncEnumerator();
        while (!ending.IsCancellationRequested && await source.MoveNextAsync())
        {
            Hold(source.Current, source.Current.Length);
            await SendAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Makes a batch of whatever is ready at once, so that no reading waits for a later one.</summary>
    private async Task GatherAsync(IAsyncEnumerable<Reading> readings, CancellationToken ending)
    {
        var batch = new Reading[GatheredLength];
        Hold(batch, 0);
        await using var source = readings.WithCancellation(ending).ConfigureAwait(false).GetAsyncEnumerator();
        while (!ending.IsCancellationRequested)
        {
            var next = source.MoveNextAsync();
            if (!next.GetAwaiter().IsCompleted)
            {
                await SendAsync().ConfigureAwait(false);
            }

            if (!await next)
            {
                return;
            }

            batch[filled] = source.Current;
            filled++;
            if (filled == GatheredLength)
            {
                await SendAsync().ConfigureAwait(false);
                Hold(batch, 0);
            }
        }
    }

    private void Hold(ReadOnlyMemory<Reading> readings, int count)
    {
        lock (gate)
        {
            hand = readings;
            sent = 0;
            filled = count;
        }
    }

    private void Tick()
    {
        if (TrySend(isLast: false) && channel.Reader.Count == 0)
        {
            channel.Writer.TryWrite(new([]));
        }
    }

    private async ValueTask SendAsync(bool isLast = false)
    {
        var isOpen = true;
        while (isOpen && !TrySend(isLast))
        {
            isOpen = await channel.Writer.WaitToWriteAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Says whether the channel had room for all that is in hand.</summary>
    private bool TrySend(bool isLast)
    {
        lock (gate)
        {
            var end = filled;
            while (sent < end)
            {
                if (channel.Reader.Count == BatchesWaiting)
                {
                    return false;
                }

                sent += AddToOpen(hand.Span[sent..end]);
                var isFull = open.Count >= wantedLength || open.Count == open.Array?.Length;
                if (isFull && !TryPassOpen())
                {
                    return false;
                }
            }

            var mayWait = isTakerBusy && !isLast;
            if (!mayWait && !TryPassOpen())
            {
                return false;
            }

            if (isLast)
            {
                channel.Writer.TryComplete();
            }

            return true;
        }
    }

    /// <summary>Copies as many readings as fit, and counts them.</summary>
    private int AddToOpen(ReadOnlySpan<Reading> readings)
    {
        var room = Math.Max(wantedLength, Math.Min(LargestBatch, readings.Length));
        var array = open.Array ?? ArrayPool<Reading>.Shared.Rent(room);
        var length = Math.Min(readings.Length, array.Length - open.Count);
        readings[..length].CopyTo(array.AsSpan(open.Count));
        open = new(array, 0, open.Count + length);
        return length;
    }

    private bool TryPassOpen()
    {
        var isPassed = open.Count == 0 || channel.Writer.TryWrite(open);
        open = isPassed ? default : open;
        return isPassed;
    }

    private void PassOpenIfAwaited()
    {
        if (isTakerBusy)
        {
            return;
        }

        lock (gate)
        {
            TryPassOpen();
        }
    }
}
