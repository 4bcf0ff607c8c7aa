using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace StreamEvt.Cli;

/// <summary>
/// Loads the libraries of Kafka and Parquet that the native executable carries. They are loaded from memory, so the tool
/// needs no folder that it may write to.
/// </summary>
internal static class EmbeddedLibraries
{
    private const uint CloseOnExec = 1;

    private static readonly ConcurrentDictionary<string, Lazy<nint>> Loaded = [];

    /// <summary>The portable tool has them as files, and needs no help.</summary>
    public static void Offer()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            NativeLibrary.SetDllImportResolver(typeof(Confluent.Kafka.Library).Assembly, Resolve);
            NativeLibrary.SetDllImportResolver(typeof(ParquetSharp.ParquetFileReader).Assembly, Resolve);
        }
    }

    private static nint Resolve(string name, Assembly caller, DllImportSearchPath? paths) =>
        Loaded.GetOrAdd(name, new Lazy<nint>(() => Load(name))).Value;

    /// <summary>Zero leaves the search to the runtime. Kafka's client then tries its library that needs no Cyrus SASL.</summary>
    private static nint Load(string name)
    {
        using var library = typeof(EmbeddedLibraries).Assembly.GetManifestResourceStream($"{name}.so");
        if (library is null)
        {
            return 0;
        }

        var descriptor = CreateFileInMemory([.. "streamevt\0"u8], CloseOnExec);
        if (descriptor < 0)
        {
            return 0;
        }

        // It stays open, since the loader would take another library at the same path for this one.
        using var file = new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, 0);
        library.CopyTo(file);
        return NativeLibrary.TryLoad($"/proc/self/fd/{descriptor}", out var handle) ? handle : 0;
    }

    [DllImport("libc", EntryPoint = "memfd_create")]
    private static extern int CreateFileInMemory(byte[] name, uint flags);
}
