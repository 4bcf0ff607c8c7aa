using System.Text.Json;
using StreamEvt.Chaos;

namespace StreamEvt.Tests;

/// <summary>A real Alertmanager on loopback, with no cluster, which notifies one webhook at once.</summary>
internal sealed class Alertmanager : IDisposable
{
    private readonly string program = Servers.Program("prometheus-alertmanager");
    private readonly Workspace workspace = new();
    private readonly string configuration;
    private ToolProcess? process;

    public Alertmanager(string notifiedUrl) =>
        configuration = workspace.Write(
            "alertmanager.yml",
            "route: {receiver: pager, group_by: ['...'], group_wait: 0s, group_interval: 1s}",
            $"receivers: [{{name: pager, webhook_configs: [{{url: '{notifiedUrl}'}}]}}]"
        );

    public string Address { get; } = $"127.0.0.1:{Servers.FreePort()}";

    public string Url => $"http://{Address}";

    /// <summary>A second start is a restart, in which it forgets its alerts.</summary>
    public async Task StartAsync()
    {
        process?.Dispose();
        string[] flags =
        [
            $"--config.file={configuration}",
            $"--storage.path={workspace.Folder}",
            $"--web.listen-address={Address}",
            "--cluster.listen-address=",
        ];
        process = new(flags, program);
        await process.UntilLoggedAsync("Listening on");
    }

    public async Task<JsonElement[]> FiringAsync()
    {
        using var client = Servers.Client(Url);
        return [.. JsonElement.Parse(await client.GetStringAsync("/api/v2/alerts")).EnumerateArray()];
    }

    public Task UntilFiringAsync(int count) => Servers.UntilAsync(async () => (await FiringAsync()).Length == count);

    public void Dispose()
    {
        process?.Dispose();
        workspace.Dispose();
    }
}
