using System.IO.Pipelines;
using System.Text;
using StreamEvt.Chaos;
using StreamEvt.Cli;

namespace StreamEvt.Tests;

/// <summary>The tool within the test's process, with an input that stays open and an output that can block or fail.</summary>
internal sealed class PipedRun : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Pipe input = new(new(pauseWriterThreshold: 0));
    private readonly StringWriter error = new();
    private readonly TextWriter safeError;
    private readonly HookedStream output;
    private readonly Task<int> running;

    public PipedRun(string[] arguments, Action? beforeWrite = null, Dictionary<string, string>? variables = null)
    {
        safeError = TextWriter.Synchronized(error);
        output = new(beforeWrite);
        var terminal = new Terminal(input.Reader.AsStream(), output, safeError)
        {
            Patience = TimeSpan.FromSeconds(2),
            Variables = variables ?? [],
        };
        running = Task.Run(() => Tool.RunAsync([.. arguments, "--format", "jsonl"], terminal, stop.Token));
    }

    public Outcome SoFar
    {
        get
        {
            lock (safeError)
            {
                return new(0, output.WholeLines(), error.ToString());
            }
        }
    }

    public async Task FeedAsync(IEnumerable<string> lines) =>
        await input.Writer.WriteAsync(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\n"))));

    public Task UntilAsync(Func<Outcome, bool> holds) =>
        Wait.UntilAsync("the run", () => holds(SoFar) || running.IsCompleted);

    public async Task<HttpClient> ClientAsync()
    {
        const string Words = "Serving on ";
        await UntilAsync(run => run.Error.Contains(Words, StringComparison.Ordinal));
        var url = SoFar.Error.Split(Words)[1].Split('\n')[0].Trim();
        return new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(url) };
    }

    public async Task<Outcome> EndInputAsync()
    {
        await input.Writer.CompleteAsync();
        return await OutcomeAsync();
    }

    public async Task<Outcome> StopAsync()
    {
        await stop.CancelAsync();
        return await OutcomeAsync();
    }

    public void Dispose()
    {
        input.Writer.Complete();
        stop.Dispose();
        output.Dispose();
        error.Dispose();
    }

    private async Task<Outcome> OutcomeAsync()
    {
        var code = await running.WaitAsync(TimeSpan.FromMinutes(1));
        return SoFar with { Code = code };
    }

    private sealed class HookedStream(Action? beforeWrite) : MemoryStream
    {
        private readonly Lock gate = new();

        public override void Write(byte[] buffer, int offset, int count)
        {
            beforeWrite?.Invoke();
            lock (gate)
            {
                base.Write(buffer, offset, count);
            }
        }

        public string WholeLines()
        {
            lock (gate)
            {
                var text = Encoding.UTF8.GetString(ToArray());
                return text[..(text.LastIndexOf('\n') + 1)];
            }
        }
    }
}
