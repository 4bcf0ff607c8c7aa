using Confluent.Kafka;
using StreamEvt.Chaos;
using StreamEvt.Kafka;
using static Confluent.Kafka.ErrorCode;

namespace StreamEvt.Tests;

/// <summary>A lasting error ends the run, with the topic and the cure. A passing one is named and outlasted.</summary>
[Trait("Category", "Long")]
public sealed class ErrorTests : OnMockCluster
{
    [Theory]
    [InlineData(nameof(Request.OffsetCommit), TopicAuthorizationFailed, "Read permission on the topic")]
    [InlineData(nameof(Request.Fetch), TopicAuthorizationFailed, "Read permission on the topic")]
    [InlineData(nameof(Request.JoinGroup), GroupAuthorizationFailed, "Read permission on the group")]
    [InlineData(nameof(Request.JoinGroup), InvalidSessionTimeout, "session.timeout.ms")]
    [InlineData(nameof(Request.InitProducerId), InvalidTransactionTimeout, "transaction.timeout.ms")]
    [InlineData(nameof(Request.InitProducerId), TransactionalIdAuthorizationFailed, "prefix streamevt")]
    public async Task A_refusal_to_start_ends_the_run(string request, ErrorCode error, string cure)
    {
        Send(0, 10);
        Mock.FailNext(Enum.Parse<Request>(request), [.. Enumerable.Repeat(error, 1000)]);
        (await WatchAsync()).Failed(1, Cluster.Topic, cure);
    }

    [Fact]
    public async Task A_topic_that_may_not_be_described_is_named()
    {
        Mock.FailTopic(Cluster.Alerts, TopicAuthorizationFailed);
        (await WatchAsync()).Failed(1, $"Topic {Cluster.Alerts}:", "Describe permission");
    }

    [Fact]
    public async Task No_permission_to_write_the_state_is_named()
    {
        Mock.FailNext(Request.AddPartitionsToTransaction, TopicAuthorizationFailed);
        (await WatchAsync()).Failed(1, $"Topic {Cluster.State}:", "Write permission");
    }

    [Fact]
    public async Task No_permission_to_write_an_output_is_named_and_nothing_is_shown_twice()
    {
        Send(0, 1000);
        Mock.FailNext(Request.AddPartitionsToTransaction, NoError, TopicAuthorizationFailed);
        var run = await WatchAsync();
        run.Failed(1, $"Topic {Cluster.Alerts}:", "Write permission");
        Assert.Distinct(run.Lines);
    }

    [Theory]
    [InlineData(InvalidRecord, "cleanup.policy=delete")]
    [InlineData(MsgSizeTooLarge, "max.message.bytes")]
    public async Task A_refused_message_names_its_topic_and_its_transaction_is_aborted(ErrorCode error, string cure)
    {
        Cluster.Send([(null, "rubbish")]);
        Mock.StartCounting();
        Mock.FailNext(Request.Produce, NoError, error);
        (await WatchAsync()).Failed(1, $"Topic {Cluster.DeadLetters}:", cure);

        // The first marker's commit, and the abort.
        Assert.Equal(2, Mock.Count(Request.EndTransaction));
    }

    [Fact]
    public async Task A_message_too_large_for_the_client_names_its_topic()
    {
        Send(0, 1000);
        var run = await WatchAsync("--kafka-option", "message.max.bytes=2000");
        run.Failed(1, $"Topic {Cluster.State}:", "message.max.bytes");
    }

    [Fact]
    public async Task Passing_errors_are_named_and_outlasted()
    {
        Send(0, 1000);
        Mock.FailNext(Request.OffsetCommit, Unknown);
        Mock.FailNext(Request.AddPartitionsToTransaction, NoError, InvalidProducerIdMapping);
        var run = (await WatchAsync()).Succeeded();
        Assert.Contains("(Unknown). Trying again", run.Error, StringComparison.Ordinal);
        Assert.Contains("(InvalidProducerIdMapping). Partition 0 starts again", run.Error, StringComparison.Ordinal);
        Assert.Equal(1000, run.Records("summary")[0].Number("readings"));
        Assert.Distinct(Cluster.Read(Cluster.Alerts).Select(message => message.Value));
    }

    [Fact]
    public void Nothing_that_librdkafka_retries_or_that_a_new_client_mends_is_lasting()
    {
        ErrorCode[] retried =
        [
            LeaderNotAvailable,
            NotLeaderForPartition,
            BrokerNotAvailable,
            ReplicaNotAvailable,
            GroupCoordinatorNotAvailable,
            NotCoordinatorForGroup,
            GroupLoadInProgress,
            KafkaStorageError,
            RequestTimedOut,
            NotEnoughReplicas,
            NotEnoughReplicasAfterAppend,
            InvalidMsg,
            UnknownTopicOrPart,
            ConcurrentTransactions,
            Local_WaitCoord,
            Local_Transport,
            Local_Ssl,
            Local_TimedOut,
            Local_TimedOutQueue,
        ];
        ErrorCode[] mended =
        [
            Local_Fenced,
            ProducerFenced,
            InvalidProducerEpoch,
            UnknownProducerId,
            InvalidTxnState,
            Local_MsgTimedOut,
            OutOfOrderSequenceNumber,
            UnknownMemberId,
            IllegalGeneration,
            RebalanceInProgress,
        ];
        Assert.All(retried.Concat(mended), code => Assert.Null(KafkaErrors.CureOf(code, Permission.Write)));
    }
}
