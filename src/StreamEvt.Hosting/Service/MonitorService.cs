using System.Runtime.ExceptionServices;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace StreamEvt.Hosting;

/// <summary>The hosted monitor, which is also its own health check. Ask the container for it to look at the monitors.</summary>
public sealed class MonitorService : BackgroundService, IHealthCheck
{
    private readonly ILogger log;
    private readonly Engine engine;
    private readonly List<RecordSink> ownSinks = [];
    private readonly MonitorRunner runner;
    private int disposals;

    internal MonitorService(
        StreamEvtOptions options,
        IEnumerable<RecordSink> usersSinks,
        ILoggerFactory logs,
        IMeterFactory meters
    )
    {
        var parts = new ServiceParts(options, logs);
        log = logs.CreateLogger("StreamEvt");
        engine = parts.OpenEngine();
        try
        {
            ownSinks.AddRange(parts.OpenSinks());
        }
        catch
        {
            CloseParts();
            throw;
        }

        runner = new(engine, [.. ownSinks, .. usersSinks]) { Silence = options.Silence };
        runner.AddMetrics(meters.Create(MonitorRunner.MeterName));
    }

    /// <inheritdoc cref="Engine.Inspect"/>
    public void Inspect(Action<MonitorSet> look) => engine.Inspect(look);

    /// <summary>Unhealthy while no readings are being monitored, and degraded while a webhook or the alerts topic fails.</summary>
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        var trouble = ExecuteTask is { IsCompleted: false } ? runner.Trouble : "the monitor is not running";
        var setback = ownSinks
            .OfType<BacklogSink>()
            .Select(sink => sink.Setback)
            .FirstOrDefault(cause => cause is not null);
        return Task.FromResult(
            trouble is not null ? HealthCheckResult.Unhealthy(trouble)
            : setback is not null ? HealthCheckResult.Degraded(setback)
            : HealthCheckResult.Healthy()
        );
    }

    /// <inheritdoc/>
    public override void Dispose()
    {
        // The container knows it twice: as itself and as a hosted service.
        if (Interlocked.Increment(ref disposals) == 1)
        {
            base.Dispose();
            CloseParts();
            runner.Dispose();
        }
    }

    /// <inheritdoc/>
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var (failure, faults) = await runner.RunAsync(stoppingToken).ConfigureAwait(false);
        foreach (var fault in faults)
        {
            log.Fail(fault);
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        engine.Conclude();
    }

    private void CloseParts()
    {
        ownSinks.ForEach(sink => sink.Dispose());
        engine.Dispose();
    }
}
