using System.Text;
using StreamEvt.Chaos;
using StreamEvt.Cli;

namespace StreamEvt.Tests;

/// <summary>The tool running within the test's process until it is stopped, with its output in a file.</summary>
internal sealed class LiveRun : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly StringWriter error = new();
    private readonly TextWriter safeError;
    private readonly string output;
    private readonly Task<int> running;

    public LiveRun(Workspace workspace, string[] arguments, Dictionary<string, string>? variables = null)
    {
        (output, safeError) = (workspace.Write("live.jsonl"), TextWriter.Synchronized(error));
        var terminal = new Terminal(Stream.Null, Stream.Null, safeError) { Variables = variables ?? [] };
        running = Task.Run(() =>
            Tool.RunAsync([.. arguments, "--format", "jsonl", "--output", output], terminal, stop.Token)
        );
    }

    public Outcome SoFar
    {
        get
        {
            using var reader = new StreamReader(
                new FileStream(output, FileMode.Open, FileAccess.Read, FileShare.ReadWrite),
                Encoding.UTF8
            );
            var text = reader.ReadToEnd();
            lock (safeError)
            {
                return new(0, text[..(text.LastIndexOf('\n') + 1)], error.ToString());
            }
        }
    }

    public Task UntilAsync(Func<Outcome, bool> holds) =>
        Wait.UntilAsync("the run", () =>
            holds(SoFar)
            || (running.IsCompleted ? throw new InvalidOperationException($"The run ended: {SoFar.Error}") : false)
        );

    public async Task<HttpClient> ClientAsync()
    {
        const string Words = "Serving on ";
        await UntilAsync(run => run.Error.Contains(Words, StringComparison.Ordinal));
        return new(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new(SoFar.Error.Split(Words)[1].Split('\n')[0].Trim()),
        };
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        Assert.True(await running == 0, SoFar.Error);
        stop.Dispose();
    }
}
