using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace StreamEvt.Hosting;

/// <summary>Adds StreamEvt to a host.</summary>
public static class StreamEvtServices
{
    /// <summary>
    /// Adds a monitor with its source, sinks and state as a hosted service, with the health check <c>streamevt</c> and the
    /// meter <see cref="MonitorRunner.MeterName"/>. Every <see cref="RecordSink"/> in the container gets its records too. A
    /// setting that is not valid, or a state that does not fit, fails the host's start.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="section">The fields of the tool's config file; null to set everything in code.</param>
    /// <returns>The options, on which <c>Configure</c> adds to what the section says.</returns>
    /// <exception cref="InvalidOperationException">The host has a monitor already.</exception>
    public static OptionsBuilder<StreamEvtOptions> AddStreamEvt(
        this IServiceCollection services,
        IConfiguration? section = null
    )
    {
        ArgumentNullException.ThrowIfNull(services);
        if (services.Any(service => service.ServiceType == typeof(MonitorService)))
        {
            throw new InvalidOperationException(
                "A host has one monitor. Give keys settings of their own with Keys or MonitorOfKey."
            );
        }

        services.AddLogging().AddMetrics();
        services.AddSingleton(provider => new MonitorService(
            provider.GetRequiredService<IOptions<StreamEvtOptions>>().Value,
            provider.GetServices<RecordSink>(),
            provider.GetRequiredService<ILoggerFactory>(),
            provider.GetRequiredService<IMeterFactory>()
        ));
        services.AddHostedService(provider => provider.GetRequiredService<MonitorService>());
        services.AddHealthChecks().AddCheck<MonitorService>("streamevt", tags: ["ready"]);
        var options = services.AddOptions<StreamEvtOptions>();
        return section is null ? options : options.Configure(given => SectionReader.Read(section, given));
    }
}
