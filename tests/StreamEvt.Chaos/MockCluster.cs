using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;

namespace StreamEvt.Chaos;

/// <summary>
/// librdkafka's mock cluster: one broker that speaks the Kafka protocol on loopback, to other processes too.
/// </summary>
internal sealed class MockCluster : IDisposable
{
    private const string Library = "librdkafka-mock";
    private const int Broker = 1;

    private readonly nint client;
    private readonly nint cluster;

    private static readonly string[] LibraryFiles = ["librdkafka", "centos8-librdkafka", "alpine-librdkafka"];

    static MockCluster() => NativeLibrary.SetDllImportResolver(typeof(MockCluster).Assembly, Resolve);

    public MockCluster()
    {
        var settings = rd_kafka_conf_new();
        var error = new byte[512];
        Check(rd_kafka_conf_set(settings, Text("log_level"), Text("0"), error, error.Length));
        client = rd_kafka_new(0, settings, error, error.Length);
        cluster = rd_kafka_mock_cluster_new(client, 1);
        rd_kafka_mock_group_initial_rebalance_delay_ms(cluster, 0);

        // With a controller, admin requests that the mock lacks fail at once. Without one they time out.
        rd_kafka_mock_set_controller_id(cluster, Broker);
        Servers = Marshal.PtrToStringUTF8(rd_kafka_mock_cluster_bootstraps(cluster)) ?? "";
    }

    public string Servers { get; }

    public void CreateTopic(string name, int partitions) =>
        Check(rd_kafka_mock_topic_create(cluster, Text(name), partitions, 1));

    public void SetUp(bool up) =>
        Check(up ? rd_kafka_mock_broker_set_up(cluster, Broker) : rd_kafka_mock_broker_set_down(cluster, Broker));

    public void DeleteTopic(string name) => Check(rd_kafka_mock_topic_delete(cluster, Text(name)));

    /// <summary>Deletes a partition's messages before an offset, as retention does.</summary>
    public void DeleteBefore(string topic, int partition, long offset) =>
        Check(rd_kafka_mock_partition_delete_records(cluster, Text(topic), partition, offset));

    /// <summary>Gives an error in place of the topic's metadata.</summary>
    public void FailTopic(string topic, ErrorCode error) =>
        rd_kafka_mock_topic_set_error(cluster, Text(topic), (int)error);

    /// <summary>Answers the next requests of a kind with these errors, in turn.</summary>
    public void FailNext(Request request, params ErrorCode[] errors) =>
        rd_kafka_mock_push_request_errors_array(
            cluster,
            (short)request,
            errors.Length,
            [.. errors.Select(error => (int)error)]
        );

    public void StartCounting() => rd_kafka_mock_start_request_tracking(cluster);

    /// <summary>How many requests of a kind have come since <see cref="StartCounting"/>.</summary>
    public int Count(Request request)
    {
        var list = rd_kafka_mock_get_requests(cluster, out var length);
        var count = Enumerable
            .Range(0, (int)length)
            .Select(index => Marshal.ReadIntPtr(list, index * nint.Size))
            .Count(one => rd_kafka_mock_request_api_key(one) == (short)request);
        rd_kafka_mock_request_destroy_array(list, length);
        return count;
    }

    public void Dispose()
    {
        rd_kafka_mock_cluster_destroy(cluster);
        rd_kafka_destroy(client);
    }

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? path)
    {
        nint TryLoad(string file) => NativeLibrary.TryLoad(file, assembly, path, out var handle) ? handle : 0;
        return name == Library ? LibraryFiles.Select(TryLoad).First(handle => handle != 0) : 0;
    }

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new KafkaException((ErrorCode)code);
        }
    }

    [DllImport(Library)]
    private static extern nint rd_kafka_conf_new();

    [DllImport(Library)]
    private static extern int rd_kafka_conf_set(nint settings, byte[] name, byte[] value, byte[] error, nint length);

    [DllImport(Library)]
    private static extern nint rd_kafka_new(int type, nint settings, byte[] error, nint length);

    [DllImport(Library)]
    private static extern void rd_kafka_destroy(nint client);

    [DllImport(Library)]
    private static extern nint rd_kafka_mock_cluster_new(nint client, int brokers);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_cluster_destroy(nint cluster);

    [DllImport(Library)]
    private static extern nint rd_kafka_mock_cluster_bootstraps(nint cluster);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_group_initial_rebalance_delay_ms(nint cluster, int delay);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_topic_create(nint cluster, byte[] topic, int partitions, int replicas);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_broker_set_down(nint cluster, int broker);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_broker_set_up(nint cluster, int broker);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_push_request_errors_array(
        nint cluster,
        short apiKey,
        nint count,
        int[] errors
    );

    [DllImport(Library)]
    private static extern void rd_kafka_mock_set_controller_id(nint cluster, int broker);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_topic_delete(nint cluster, byte[] topic);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_partition_delete_records(
        nint cluster,
        byte[] topic,
        int partition,
        long before
    );

    [DllImport(Library)]
    private static extern void rd_kafka_mock_topic_set_error(nint cluster, byte[] topic, int error);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_start_request_tracking(nint cluster);

    [DllImport(Library)]
    private static extern nint rd_kafka_mock_get_requests(nint cluster, out nint count);

    [DllImport(Library)]
    private static extern short rd_kafka_mock_request_api_key(nint request);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_request_destroy_array(nint requests, nint count);
}
