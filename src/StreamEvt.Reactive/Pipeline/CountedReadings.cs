namespace StreamEvt.Reactive;

/// <summary>Shows a source the <see cref="ReadAhead"/> of its reader, and counts there each reading that is taken.</summary>
internal sealed class CountedReadings(IAsyncEnumerable<Reading> readings, ReadAhead ahead) : IAsyncEnumerable<Reading>
{
    public IAsyncEnumerator<Reading> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        ReadAhead.Current = ahead;
        return new Enumerator(readings.GetAsyncEnumerator(cancellationToken), ahead);
    }

    private sealed class Enumerator(IAsyncEnumerator<Reading> source, ReadAhead ahead) : IAsyncEnumerator<Reading>
    {
        private bool hasMoved;

        public Reading Current => source.Current;

        public ValueTask<bool> MoveNextAsync()
        {
            if (hasMoved)
            {
                ahead.NoteTaken();
            }

            hasMoved = true;
            return source.MoveNextAsync();
        }

        public ValueTask DisposeAsync() => source.DisposeAsync();
    }
}
