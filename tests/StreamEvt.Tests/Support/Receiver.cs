using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace StreamEvt.Tests;

/// <summary>A webhook on loopback, which keeps the posts that it takes.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly WebApplication application;

    private Receiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        application = builder.Build();
        application.Run(AnswerAsync);
    }

    public string Url => application.Urls.First();

    public int Status { get; set; }

    /// <summary>Runs before each answer, which it may change or hold back.</summary>
    public Func<HttpContext, Task>? Before { get; set; }

    public ConcurrentQueue<(string Key, string Body)> Taken { get; } = [];

    public string[] Alerts =>
        [.. Taken.Select(post => post.Body).Where(body => body.Contains("\"alert\"", StringComparison.Ordinal))];

    public static async Task<Receiver> StartAsync(int status = 200)
    {
        var receiver = new Receiver { Status = status };
        await receiver.application.StartAsync();
        return receiver;
    }

    public ValueTask DisposeAsync() => application.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        var body = await reader.ReadToEndAsync();
        context.Response.StatusCode = Status;
        await (Before?.Invoke(context) ?? Task.CompletedTask);
        if (context.Response.StatusCode == 200)
        {
            Taken.Enqueue((context.Request.Headers["Idempotency-Key"].ToString(), body));
        }
    }
}
