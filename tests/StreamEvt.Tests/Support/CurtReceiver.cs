using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace StreamEvt.Tests;

/// <summary>A webhook on loopback that answers one post on each connection, and closes it a moment later.</summary>
internal sealed class CurtReceiver : IDisposable
{
    private const string LengthHeader = "Content-Length:";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public CurtReceiver(string version)
    {
        listener.Start();
        _ = AnswerAllAsync(Encoding.ASCII.GetBytes($"{version} 200 OK\r\n{LengthHeader} 0\r\n\r\n"));
    }

    public string Url => $"http://{listener.LocalEndpoint}";

    public ConcurrentQueue<string> Bodies { get; } = [];

    public void Dispose() => listener.Dispose();

    private async Task AnswerAllAsync(byte[] answer)
    {
        while (true)
        {
            using var client = await listener.AcceptTcpClientAsync();
            using var reader = new StreamReader(client.GetStream());
            char[] body = [];
            while (await reader.ReadLineAsync() is { Length: > 0 } header)
            {
                if (header.StartsWith(LengthHeader, StringComparison.Ordinal))
                {
                    body = new char[int.Parse(header[LengthHeader.Length..], CultureInfo.InvariantCulture)];
                }
            }

            await reader.ReadBlockAsync(body);
            Bodies.Enqueue(new(body));
            await client.GetStream().WriteAsync(answer);
            await Task.Delay(10);
        }
    }
}
