// Monitors a topic of Avro records with the fields sensor (string), time (timestamp-millis) and value (double).
// Arguments: --servers localhost:9092 --topic readings --registry http://localhost:8081, and
// --token-file FILE for a cluster that takes OAuth tokens. The monitor's settings are as in --StreamEvt:Limit 2500.
using System.Net;
using Avro;
using Avro.Generic;
using Confluent.Kafka;
using Confluent.SchemaRegistry;
using Confluent.SchemaRegistry.Serdes;
using Microsoft.Extensions.Hosting;
using StreamEvt;
using StreamEvt.Hosting;
using StreamEvt.Kafka;

var builder = Host.CreateApplicationBuilder(args);
var given = builder.Configuration;
using var registry = new CachedSchemaRegistryClient(
    new SchemaRegistryConfig { Url = given["registry"] ?? "http://localhost:8081" }
);
var avro = new AvroDeserializer<GenericRecord>(registry);

builder
    .Services.AddStreamEvt(given.GetSection("StreamEvt"))
    .Configure(options =>
    {
        options.Kafka = new(given["servers"] ?? "localhost:9092")
        {
            GetToken = given["token-file"] is { } file ? () => ReadTokenAsync(file) : null,
        };
        options.KafkaTopics = new(given["topic"] ?? "readings") { Deserializer = Read };
    });
await builder.Build().RunAsync();

IEnumerable<Reading> Read(string topic, Message<byte[]?, byte[]?> message)
{
    try
    {
        var context = new SerializationContext(MessageComponentType.Value, topic, message.Headers);
        var record = avro.DeserializeAsync(message.Value, isNull: false, context).GetAwaiter().GetResult();
        return [new((string)record["sensor"], (DateTime)record["time"], (double)record["value"])];
    }
    catch (Exception error)
        when (error
                is AvroException
                    or KeyNotFoundException
                    or InvalidCastException
                    or SchemaRegistryException { Status: HttpStatusCode.NotFound }
        )
    {
        // These go to the dead letters. While the registry is away or refuses, the message waits instead.
        throw new FormatException("it is not an Avro reading", error);
    }
}

// A platform keeps such a file fresh. With an identity library, ask it for a token here.
static async Task<KafkaToken> ReadTokenAsync(string file) =>
    new((await File.ReadAllTextAsync(file)).Trim(), DateTimeOffset.UtcNow.AddMinutes(5));
