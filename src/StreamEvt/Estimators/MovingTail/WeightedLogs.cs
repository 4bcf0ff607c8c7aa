using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.Estimators;

/// <summary>
/// The points within a bandwidth, laid out for vectors in a borrowed buffer. Only positive values can lie above a
/// threshold, so the others leave nothing but their part in <see cref="Whole"/>.
/// </summary>
internal readonly ref struct WeightedLogs : IDisposable
{
    private const int Columns = 5;

    private readonly double[] buffer;

    /// <summary>Weighs points by their distance from a time. Those in <paramref name="leftOut"/> weigh nothing.</summary>
    [MethodImpl(HotPath.Options)]
    public WeightedLogs(ReadOnlySpan<TimedLog> points, double at, double bandwidth, Kernel kernel, Range leftOut)
    {
        var length = points.Length;
        buffer = ArrayPool<double>.Shared.Rent(Columns * length);
        var allDistances = buffer.AsSpan(0, length);
        var weights = buffer.AsSpan(length, length);
        var distances = buffer.AsSpan(2 * length, length);
        var logs = buffer.AsSpan(3 * length, length);
        var places = MemoryMarshal.Cast<double, int>(buffer.AsSpan(4 * length, length))[..length];
        var count = Gather(points, at, 1 / bandwidth, allDistances, distances, logs, places);

        kernel.Weigh(allDistances, weights);
        weights[leftOut].Clear();
        Whole = WeightedLine.OfZeros(weights, allDistances);

        Distances = distances[..count];
        Logs = logs[..count];
        Places = places[..count];
        kernel.Weigh(Distances, weights);
        weights[CountBefore(leftOut.Start.Value)..CountBefore(leftOut.End.Value)].Clear();
        Weights = weights[..count];
    }

    /// <summary>The sums over all points.</summary>
    public WeightedLine Whole { get; }

    public ReadOnlySpan<double> Logs { get; }

    /// <summary>In bandwidths.</summary>
    public ReadOnlySpan<double> Distances { get; }

    public ReadOnlySpan<double> Weights { get; }

    /// <summary>Where each stands among the points.</summary>
    public ReadOnlySpan<int> Places { get; }

    public void Dispose() => ArrayPool<double>.Shared.Return(buffer);

    [MethodImpl(HotPath.Options)]
    public (double Mean, double Lowest) SummariseLogs()
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(Logs);
        var sums = Vector<double>.Zero;
        var lows = new Vector<double>(double.PositiveInfinity);
        foreach (var some in vectors)
        {
            sums += some;
            lows = Vector.MinNative(lows, some);
        }

        var sum = Vector.Sum(sums);
        var lowest = double.PositiveInfinity;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            lowest = Math.Min(lowest, lows[lane]);
        }

        foreach (var log in Logs[(vectors.Length * Vector<double>.Count)..])
        {
            sum += log;
            lowest = Math.Min(lowest, log);
        }

        return (sum / Logs.Length, lowest);
    }

    /// <summary>The sum of the logarithms' excesses over a reference.</summary>
    [MethodImpl(HotPath.Options)]
    public double SumAbove(double reference)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(Logs);
        var sums = Vector<double>.Zero;
        foreach (var some in vectors)
        {
            sums += Vector.MaxNative(some - new Vector<double>(reference), Vector<double>.Zero);
        }

        var sum = Vector.Sum(sums);
        foreach (var log in Logs[(vectors.Length * Vector<double>.Count)..])
        {
            sum += Math.Max(log - reference, 0);
        }

        return sum;
    }

    /// <summary>Counts the positive values. Writing always and counting only sometimes spares a branch that cannot be predicted.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private static int Gather(
        ReadOnlySpan<TimedLog> points,
        double at,
        double inverseBandwidth,
        Span<double> allDistances,
        Span<double> distances,
        Span<double> logs,
        Span<int> places
    )
    {
        var count = 0;
        for (var i = 0; i < points.Length; i++)
        {
            ref readonly var point = ref points[i];
            var distance = (point.At - at) * inverseBandwidth;
            allDistances[i] = distance;
            distances[count] = distance;
            logs[count] = point.Log;
            places[count] = i;
            count += point.Value > 0 ? 1 : 0;
        }

        return count;
    }

    private int CountBefore(int place)
    {
        var found = Places.BinarySearch(place);
        return found < 0 ? ~found : found;
    }
}
