namespace StreamEvt.Kafka;

/// <summary>
/// Sorts errors into lasting ones, which have a cure, and passing ones, which time or a fresh client mends.
/// </summary>
/// <remarks>
/// Every lasting error is one that librdkafka does not retry: see <c>rd_kafka_err_action</c> and
/// <c>rd_kafka_idemp_check_error</c>. Its own "fatal" only means that one client is spent. A fenced producer or a lost
/// producer id is therefore passing here, since a partition starts again with new clients.
/// </remarks>
internal static class KafkaErrors
{
    /// <summary>What an operator must do; null for a passing error.</summary>
    public static string? CureOf(ErrorCode code, Permission needed) =>
        CureOfRefusal(code, needed) ?? CureOfMessage(code, needed) ?? CureOfSetting(code);

    /// <summary>A request for several partitions fails as a whole, and the cause is with one of them.</summary>
    public static Error CauseOf(KafkaException error)
    {
        var ofPartitions = error switch
        {
            TopicPartitionOffsetException failed => failed.Results.Select(result => result.Error),
            TopicPartitionException failed => failed.Results.Select(result => result.Error),
            _ => [],
        };
        return ofPartitions.FirstOrDefault(one => one.IsError) ?? error.Error;
    }

    public static string Describe(Access access, Error error) =>
        $"{access.Subject}: {error.Reason.TrimEnd('.')} ({error.Code}).";

    private static string? CureOfRefusal(ErrorCode code, Permission needed) =>
        code switch
        {
            ErrorCode.TopicAuthorizationFailed => $"Give this client the {needed} permission on the topic.",
            ErrorCode.GroupAuthorizationFailed => "Give this client the Read permission on the group.",
            ErrorCode.TransactionalIdAuthorizationFailed =>
                "Give this client the Write permission on transactional ids with the prefix streamevt.",
            ErrorCode.ClusterAuthorizationFailed => "Give this client the IdempotentWrite permission on the cluster.",
            ErrorCode.Local_Authentication
            or ErrorCode.SaslAuthenticationFailed
            or ErrorCode.UnsupportedSaslMechanism
            or ErrorCode.IllegalSaslState => "Check sasl.mechanism and the credentials.",
            ErrorCode.PolicyViolation => "Ask the cluster's operator which policy refuses it.",
            _ => null,
        };

    private static string? CureOfMessage(ErrorCode code, Permission needed) =>
        code switch
        {
            ErrorCode.MsgSizeTooLarge when needed == Permission.Read =>
                "Raise the client's fetch.max.bytes and receive.message.max.bytes.",
            ErrorCode.MsgSizeTooLarge or ErrorCode.InvalidMsgSize =>
                "Raise the topic's max.message.bytes and the client's message.max.bytes to at least 1000000.",
            ErrorCode.RecordListTooLarge => "Raise the topic's segment.bytes above its max.message.bytes.",
            ErrorCode.InvalidRecord =>
                "A compacted topic refuses messages that have no key: give it cleanup.policy=delete. "
                    + "If it has that, look at the broker's validation of records.",
            ErrorCode.InvalidTimestamp => "Set this machine's clock, or widen the topic's message.timestamp limits.",
            ErrorCode.UnsupportedForMessageFormat => "Give the topic a message.format.version of 0.11 or later.",
            ErrorCode.UnsupportedCompressionType => "Choose a compression.type that the broker knows.",
            ErrorCode.Local_BadCompression or ErrorCode.Local_NotImplemented =>
                "It holds messages that this client cannot unpack: check its producers' compression.type.",
            _ => null,
        };

    private static string? CureOfSetting(ErrorCode code) =>
        code switch
        {
            ErrorCode.InvalidTransactionTimeout =>
                "Set transaction.timeout.ms to no more than the broker's transaction.max.timeout.ms.",
            ErrorCode.InvalidSessionTimeout =>
                "Set session.timeout.ms between the broker's group.min.session.timeout.ms and group.max.session.timeout.ms.",
            ErrorCode.InconsistentGroupProtocol or ErrorCode.UnsupportedAssignor =>
                "Use a group of its own, whose processes share one group.protocol and partition.assignment.strategy.",
            ErrorCode.FencedInstanceId or ErrorCode.UnreleasedInstanceId =>
                "Give each process a group.instance.id of its own.",
            ErrorCode.GroupMaxSizeReached => "Run fewer processes, or raise the broker's group.max.size.",
            ErrorCode.InvalidGroupId => "Choose another name for the group.",
            ErrorCode.TopicException =>
                "Name the topic with at most 249 letters, digits, dots, hyphens and underscores.",
            ErrorCode.InvalidRequiredAcks => "Leave acks at all.",
            ErrorCode.UnsupportedVersion or ErrorCode.Local_UnsupportedFeature =>
                "Use a broker that has transactions, and only client settings that it supports.",
            _ => null,
        };
}
