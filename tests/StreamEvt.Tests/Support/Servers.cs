using System.Net;
using System.Net.Sockets;
using StreamEvt.Chaos;

namespace StreamEvt.Tests;

/// <summary>Starting real servers on loopback.</summary>
internal static class Servers
{
    /// <summary>Skips the test where the program is absent.</summary>
    public static string Program(string name)
    {
        var path = Paths.OnPath(name) ?? Path.Combine("/usr/sbin", name);
        Assert.SkipUnless(File.Exists(path), $"{name} is not installed.");
        return path;
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static HttpClient Client(string address) =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(address) };

    /// <summary>Waits for the words in the log with which a process says that it is ready.</summary>
    public static Task UntilLoggedAsync(this ToolProcess process, string words) =>
        Wait.UntilAsync(words, () =>
            process.Error.Contains(words, StringComparison.Ordinal)
            || (process.HasExited ? throw new InvalidOperationException($"It ended: {process.Error}") : false)
        );

    public static async Task UntilAsync(Func<Task<bool>> holds)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        while (!await holds())
        {
            await Task.Delay(50, patience.Token);
        }
    }
}
