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
        var values = window.Values;
        var from = 0;
        exact = 0;
        foreach (var place in window.Censored)
        {
            exact += Scan.KeepAbove(values[from..place], threshold, origin: threshold, buffer.AsSpan(exact));
            from = place + 1;
        }

        exact += Scan.KeepAbove(values[from..], threshold, origin: threshold, buffer.AsSpan(exact));
        Count = exact;
        foreach (var place in window.Censored)
        {
            buffer[Count] = values[place] - threshold;
            Count += values[place] > threshold ? 1 : 0;
        }
    }

    public readonly void Dispose() => ArrayPool<double>.Shared.Return(buffer);
}
