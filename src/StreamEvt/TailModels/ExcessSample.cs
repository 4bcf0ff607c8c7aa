using System.Buffers;
using StreamEvt.Windows;

namespace StreamEvt.TailModels;

/// <summary>A window's excesses over a threshold, in a borrowed buffer.</summary>
internal ref struct ExcessSample(TailWindow window) : IDisposable
{
    private readonly double[] buffer = ArrayPool<double>.Shared.Rent(window.Values.Length + 1);
    private int exact;

    public double Threshold { get; private set; }

    public int Count { get; private set; }

    public readonly ReadOnlySpan<double> Exact => buffer.AsSpan(0, exact);

    public readonly ReadOnlySpan<double> Censored => buffer.AsSpan(exact, Count - exact);

    public void TakeOver(double threshold)
    {
        Threshold = threshold;
        if (!window.Censored.Contains(true))
        {
            exact = Scan.Excesses(window.Values, threshold, buffer);
            Count = exact;
            return;
        }

        Count = 0;
        Append(censored: false);
        exact = Count;
        Append(censored: true);
    }

    public readonly void Dispose() => ArrayPool<double>.Shared.Return(buffer);

    private void Append(bool censored)
    {
        var values = window.Values;
        var flags = window.Censored;
        for (var i = 0; i < values.Length; i++)
        {
            if (flags[i] == censored && values[i] > Threshold)
            {
                buffer[Count++] = values[i] - Threshold;
            }
        }
    }
}
