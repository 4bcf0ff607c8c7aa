using StreamEvt.Chaos;

namespace StreamEvt.Tests;

/// <summary>A real broker on loopback, which keeps its sessions across a restart.</summary>
internal sealed class Mosquitto : IDisposable
{
    private readonly string program = Servers.Program("mosquitto");
    private readonly string publisher = Servers.Program("mosquitto_pub");
    private readonly Workspace workspace = new();
    private ToolProcess? process;

    public int Port { get; } = Servers.FreePort();

    public string Address => $"127.0.0.1:{Port}";

    /// <summary>Further lines of its configuration.</summary>
    public string[] Settings { get; set; } = ["allow_anonymous true"];

    public async Task StartAsync()
    {
        string[] usual =
        [
            $"user {Environment.UserName}",
            $"listener {Port} 127.0.0.1",
            "persistence true",
            $"persistence_location {workspace.Folder}/",
            "max_queued_messages 0",
        ];
        process = new(["-c", workspace.Write("mosquitto.conf", [.. usual, .. Settings])], program);
        await process.UntilLoggedAsync(" running");
    }

    public async Task RestartAsync()
    {
        using (var stopping = process ?? throw new InvalidOperationException("It is not running."))
        {
            process = null;
            stopping.Signal("TERM");
            await stopping.SucceedAsync();
        }

        await StartAsync();
    }

    /// <summary>Returns when the broker has taken each line as a message.</summary>
    public async Task PublishAsync(string topic, IEnumerable<string> lines, params string[] flags)
    {
        using var publishing = new ToolProcess([.. ClientFlags(topic), "-l", .. flags], publisher);
        await publishing.Input.WriteAsync(string.Concat(lines.Select(line => line + "\n")));
        publishing.Input.Close();
        await publishing.SucceedAsync();
    }

    /// <summary>The session is made first, so that nothing is missed however slowly the reader starts.</summary>
    public async Task<Func<ToolProcess>> SubscribeAsync(string topic)
    {
        string[] flags = [.. ClientFlags(topic), "-c", "-i", "reader"];
        using var subscribing = new ToolProcess([.. flags, "-E"], Servers.Program("mosquitto_sub"));
        await subscribing.SucceedAsync();
        return () => new(flags, Servers.Program("mosquitto_sub"));
    }

    public void Dispose()
    {
        process?.Dispose();
        workspace.Dispose();
    }

    private string[] ClientFlags(string topic) => ["-h", "127.0.0.1", "-p", $"{Port}", "-q", "1", "-t", topic];
}
