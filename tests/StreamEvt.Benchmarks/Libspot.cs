using System.Runtime.InteropServices;

namespace StreamEvt.Benchmarks;

/// <summary>
/// libspot is called as a C program would call it, with no garbage-collector transition, and keeps what it flags as the
/// monitor does.
/// </summary>
internal sealed unsafe class Libspot
{
    private const double Risk = 0.001;
    private const int MostExcesses = 200;
    private const int TrainingValues = 10_000;

    private readonly nint library;

    public Libspot(string path)
    {
        library = NativeLibrary.Load(path);
        var process = NativeLibrary.GetMainProgramHandle();
        var setAllocators = (delegate* unmanaged<nint, nint, void>)Export("set_allocators");
        setAllocators(NativeLibrary.GetExport(process, "malloc"), NativeLibrary.GetExport(process, "free"));
    }

    /// <summary>Fits the first values with the threshold at the given quantile, and steps through the rest.</summary>
    public void Run(double[] values, double level)
    {
        var init = (delegate* unmanaged<byte*, double, int, int, double, nuint, int>)Export("spot_init");
        var fit = (delegate* unmanaged<byte*, double*, nuint, int>)Export("spot_fit");
        var step = (delegate* unmanaged[SuppressGCTransition]<byte*, double, int>)Export("spot_step");
        var free = (delegate* unmanaged<byte*, void>)Export("spot_free");

        var state = stackalloc byte[4096];
        fixed (double* first = values)
        {
            if (init(state, Risk, 0, 0, level, MostExcesses) != 0 || fit(state, first, TrainingValues) != 0)
            {
                throw new InvalidOperationException("libspot did not start.");
            }
        }

        foreach (var value in values.AsSpan(TrainingValues))
        {
            step(state, value);
        }

        free(state);
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);
}
