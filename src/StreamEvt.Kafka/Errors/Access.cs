namespace StreamEvt.Kafka;

/// <summary>What a client was using when it met an error. Kafka's own errors seldom say.</summary>
/// <param name="Subject">As the start of a sentence, such as "Topic readings".</param>
/// <param name="Permission">What that takes on a topic.</param>
internal readonly record struct Access(string Subject, Permission Permission)
{
    public static Access Describing(string topic) => new($"Topic {topic}", Permission.Describe);

    public static Access Reading(string topic) => new($"Topic {topic}", Permission.Read);

    public static Access Writing(string topic) => new($"Topic {topic}", Permission.Write);

    public static Access Joining(string group, string topic) => new($"Topic {topic}, group {group}", Permission.Read);

    public static Access Transacting(string id) => new($"Transactional id {id}", Permission.Write);

    /// <summary>Takes a step, and marks its error with this access.</summary>
    public T Run<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (KafkaException error) when (error is not AccessException)
        {
            throw new AccessException(this, KafkaErrors.CauseOf(error));
        }
    }

    /// <inheritdoc cref="Run{T}"/>
    public void Run(Action step) =>
        Run(() =>
        {
            step();
            return true;
        });
}

/// <summary>The operations of Kafka's access control lists.</summary>
internal enum Permission
{
    Describe,
    Read,
    Write,
}

/// <summary>An error of Kafka's that knows where it was met.</summary>
internal sealed class AccessException(Access access, Error error) : KafkaException(error)
{
    public Access Access => access;
}
