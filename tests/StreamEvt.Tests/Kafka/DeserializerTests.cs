using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using Microsoft.AspNetCore.Http;
using StreamEvt.Chaos;
using StreamEvt.Kafka;

namespace StreamEvt.Tests;

[Trait("Category", "Long")]
public sealed class DeserializerTests
{
    private const string Schema = """
        {"type": "record", "name": "Reading", "fields": [{"name": "sensor", "type": "string"},
          {"name": "time", "type": {"type": "long", "logicalType": "timestamp-millis"}}, {"name": "value", "type": "double"}]}
        """;

    [Fact]
    public async Task The_avro_example_alerts_outlasts_its_registry_and_sends_rubbish_to_the_dead_letters()
    {
        // The magic byte, schema 1, the string "a", a time of one millisecond, and the value.
        static byte[] Avro(double value) => [0, 0, 0, 0, 1, 2, (byte)'a', 2, .. BitConverter.GetBytes(value)];

        await using var registry = await Receiver.StartAsync(401);
        registry.Before = context =>
            context.Response.WriteAsync(
                context.Request.Path.StartsWithSegments("/associations")
                    ? "[]"
                    : JsonSerializer.Serialize(new { schema = Schema })
            );
        using var cluster = new TestCluster(partitions: 1);
        using (var producer = new KafkaConnection(cluster.Servers).Producer())
        {
            foreach (var value in new[] { Avro(1), "{}"u8.ToArray(), Avro(1)[..^3], Avro(12) })
            {
                await producer.ProduceAsync(cluster.Topic, new() { Value = value });
            }
        }

        using var service = ManualTests.StartExample(
            "AvroService",
            $"--servers {cluster.Servers} --topic {cluster.Topic} --registry {registry.Url} --StreamEvt:Limit 10".Split(
                ' '
            )
        );
        await Wait.UntilAsync("a warning", () =>
            service.Output.Contains("The deserializer failed") || service.HasExited
        );
        registry.Status = 200;
        await Wait.UntilAsync("an alert", () => service.Output.Contains("Alert: a read 12") || service.HasExited);
        service.Signal("TERM");
        await service.SucceedAsync();
        Assert.Single(cluster.Read(cluster.Alerts));
        Assert.Equal(2, cluster.Read(cluster.DeadLetters).Count);
    }

    [Fact]
    public async Task A_plain_stream_tries_a_message_again_unless_the_deserializer_rejects_it()
    {
        using var cluster = new TestCluster(partitions: 1);
        cluster.Send([("a", "1;2"), ("a", "x"), ("a", "3")]);
        var calls = 0;
        IEnumerable<Reading> Split(string topic, Message<byte[]?, byte[]?> message) =>
            calls++ == 0
                ? throw new TimeoutException()
                : Encoding
                    .UTF8.GetString(message.Value ?? [])
                    .Split(';')
                    .Select(text => new Reading(double.Parse(text, null)));

        var readings = await new KafkaConnection(cluster.Servers)
            .ReadWithAsync(cluster.Topic, "group", Split)
            .Take(4)
            .ToArrayAsync();
        Assert.Equal([1, 2, double.NaN, 3], readings.Select(reading => reading.Value));
        Assert.True(readings[2].IsRejected);
    }

    [Theory]
    [InlineData("consumer")]
    [InlineData("producer")]
    [InlineData("admin")]
    public async Task Each_kind_of_client_presents_the_oauth_token(string kind)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var connection = new KafkaConnection($"{listener.LocalEndpoint}")
        {
            Settings = new Dictionary<string, string>
            {
                ["security.protocol"] = "SASL_PLAINTEXT",
                ["enable.sparse.connections"] = "false",
            },
            GetToken = () => Task.FromResult(new KafkaToken("sesame", DateTimeOffset.UtcNow.AddHours(1))),
        };
        using IClient client = kind switch
        {
            "consumer" => connection.Consumer("group", _ => { }),
            "producer" => connection.Producer(),
            _ => connection.Admin(),
        };
        Assert.Contains(
            "auth=Bearer sesame",
            await CredentialsAsync(listener).WaitAsync(TimeSpan.FromMinutes(1)),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_token_callback_that_fails_gives_a_warning_without_its_text()
    {
        var warnings = new ConcurrentQueue<string>();
        var connection = new KafkaConnection($"127.0.0.1:{Servers.FreePort()}")
        {
            GetToken = () => throw new InvalidOperationException("secret"),
            Warn = warnings.Enqueue,
        };
        using var consumer = connection.Consumer("group", _ => { });
        Assert.Equal("No OAuth token could be had (InvalidOperationException). Trying again.", warnings.First());
    }

    /// <summary>The mock cluster has no SASL, so this plays a broker as far as the client's credentials.</summary>
    private static async Task<string> CredentialsAsync(TcpListener listener)
    {
        const byte Handshake = 17;
        const byte Versions = 18;
        const byte Authenticate = 36;
        using var client = await listener.AcceptTcpClientAsync();
        var stream = client.GetStream();
        while (true)
        {
            var size = new byte[sizeof(int)];
            await stream.ReadExactlyAsync(size);
            var request = new byte[BinaryPrimitives.ReadInt32BigEndian(size)];
            await stream.ReadExactlyAsync(request);

            // After the error code: version 3 of the list of APIs, or the list of mechanisms.
            byte[] answer = request[1] switch
            {
                Versions => [0, 0, 3, 0, Handshake, 0, 0, 0, 1, 0, 0, Authenticate, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0],
                Handshake => [0, 0, 0, 0, 0, 1, 0, 11, .. "OAUTHBEARER"u8],
                _ => [],
            };
            if (answer is [])
            {
                return Encoding.ASCII.GetString(request);
            }

            var correlation = request[4..8];
            await stream.WriteAsync(
                (byte[])[0, 0, 0, (byte)(correlation.Length + answer.Length), .. correlation, .. answer]
            );
        }
    }
}
