using System.Diagnostics;
using System.Runtime.InteropServices;
using StreamEvt.Cli;

EmbeddedLibraries.Offer();
using var stop = new CancellationTokenSource();
var terminal = Terminal.OfProcess();

// One request to stop can come as two signals, as when `timeout` signals the process and then its group.
var echoTime = TimeSpan.FromSeconds(1);
var firstSignal = new Lazy<long>(Stopwatch.GetTimestamp);

// A run that has something to save ends in good order on the first request. Any other ends the process at once.
void OnSignal(PosixSignalContext signal)
{
    var isFirstRequest = Stopwatch.GetElapsedTime(firstSignal.Value) < echoTime;
    signal.Cancel = terminal.StopsGently && isFirstRequest;
    _ = stop.CancelAsync();
    new Thread(LeaveIfMessagesBlock) { IsBackground = true }.Start();
}

// With the error stream blocked, the run could not even say why it ends.
void LeaveIfMessagesBlock()
{
    while (terminal.TakesMessages())
    {
        Thread.Sleep(TimeSpan.FromSeconds(1));
    }

    Environment.Exit(Tool.Failed);
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
return await Tool.RunAsync(args, terminal, stop.Token);

/// <summary>Declared so that the web framework does not make it public.</summary>
internal static partial class Program;
