using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace StreamEvt.Cli.Reports;

/// <summary>The read-only HTTP face of a run.</summary>
internal sealed class LiveServer : IAsyncDisposable
{
    private readonly WebApplication application;
    private readonly ServerAddress address;
    private readonly MonitorRunner engine;
    private readonly LiveRoutes routes;
    private readonly MetricsPage metrics;

    private LiveServer(ServerAddress address, MonitorRunner engine, LiveRoutes routes)
    {
        this.address = address;
        this.engine = engine;
        this.routes = routes;
        metrics = new(engine);

        // The empty builder reads no settings from files or the environment, so nothing else can open a port.
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(address.EndPoint));
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        application = builder.Build();
        application.Run(AnswerAsync);
    }

    public string Url => application.Urls.First();

    public static async Task<LiveServer> StartAsync(
        ServerAddress address,
        MonitorRunner engine,
        RunStory story,
        string title
    )
    {
        var server = new LiveServer(address, engine, new(engine, story, title));
        await server.application.StartAsync();
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await application.StopAsync(patience.Token);
        await application.DisposeAsync();
        metrics.Dispose();
    }

    private static Task Say(HttpContext context, int status, string text)
    {
        context.Response.StatusCode = status;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(text + "\n");
    }

    private Task AnswerAsync(HttpContext context)
    {
        var headers = context.Response.Headers;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";

        var request = context.Request;
        if (!address.AdmitsHost(request.Host))
        {
            return Say(context, StatusCodes.Status403Forbidden, "The Host header does not name this server.");
        }

        if (!HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method))
        {
            return Say(context, StatusCodes.Status405MethodNotAllowed, "This server is read-only.");
        }

        return request.Path.Value switch
        {
            // Probes carry no token, and these routes tell nothing of the data.
            "/healthz" or "/health" => Say(context, StatusCodes.Status200OK, "ok"),
            "/readyz" or "/ready" => engine.Trouble is { } trouble
                ? Say(context, StatusCodes.Status503ServiceUnavailable, trouble)
                : Say(context, StatusCodes.Status200OK, "ok"),
            _ when !address.AdmitsCaller(context) => Say(
                context,
                StatusCodes.Status401Unauthorized,
                "A token is needed: send it as a bearer token, or add ?token= to the address."
            ),
            "/" => routes.PageAsync(context),
            "/events" => routes.EventsAsync(context, application.Lifetime.ApplicationStopping),
            "/api/keys" => routes.KeysAsync(context),
            "/api/levels" => routes.LevelsAsync(context),
            "/api/probability" => routes.ProbabilityAsync(context),
            "/metrics" => MetricsAsync(context),
            _ => Say(context, StatusCodes.Status404NotFound, "There is no such route."),
        };
    }

    private Task MetricsAsync(HttpContext context)
    {
        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        return metrics.WriteAsync(context.Response.Body, context.RequestAborted);
    }

    /// <summary>The tool handles signals itself, so that it can checkpoint first.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
