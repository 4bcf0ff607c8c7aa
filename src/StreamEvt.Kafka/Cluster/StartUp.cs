namespace StreamEvt.Kafka;

/// <summary>Makes the topics of a run ready, and says what is amiss with them before anything is read.</summary>
internal sealed class StartUp(KafkaConnection connection, KafkaMonitorOptions options, OtherGroups otherGroups)
{
    /// <summary>Creates the missing topics, and returns how many partitions each topic of the run has.</summary>
    public async Task<Dictionary<string, int>> PrepareAsync(string[] outputs, CancellationToken stop)
    {
        using var topics = new Topics(connection, patient: !options.StopAtEnd, stop);
        var hadInput = topics.Names.Contains(options.Topic);
        await topics.EnsureAsync([options.Topic]).ConfigureAwait(false);
        var needed = topics[options.Topic];
        string[] written = [.. outputs, options.StateTopic];
        await topics.EnsureAsync(written, needed, compacted: options.StateTopic).ConfigureAwait(false);
        if (topics[options.StateTopic] < needed)
        {
            throw connection.Failure(
                $"Topic {options.StateTopic} has {topics[options.StateTopic]} partitions, "
                    + $"and needs as many as {options.Topic}: {needed}. Add partitions to it."
            );
        }

        await CheckStateTopicAsync(topics).ConfigureAwait(false);
        WarnOfEmptyInput(hadInput, needed);
        otherGroups.LookAtTopics(topics.Names);
        return written.Append(options.Topic).ToDictionary(topic => topic, topic => topics[topic]);
    }

    private async Task CheckStateTopicAsync(Topics topics)
    {
        var topic = options.StateTopic;
        try
        {
            var settings = new StateTopicSettings(topic, await topics.SettingsOfAsync(topic).ConfigureAwait(false));
            if (settings.Refusal is { } refusal)
            {
                throw connection.Failure(refusal);
            }

            if (settings.Warning is { } warning)
            {
                connection.Report(warning);
            }
        }
        catch (KafkaException) when (topics.Created.Contains(topic))
        {
            // It was made with the right settings, and not every broker need know it yet.
        }
        catch (KafkaException error)
        {
            connection.Report(
                $"Topic {topic} must have cleanup.policy=compact, or state will age out. "
                    + $"That could not be checked with DescribeConfigs ({error.Error.Code})."
            );
        }
    }

    /// <summary>A mistyped name would otherwise pass for a quiet feed.</summary>
    private void WarnOfEmptyInput(bool hadInput, int partitions)
    {
        var next = options.StopAtEnd ? "There is nothing to monitor." : "Waiting for readings.";
        if (!hadInput)
        {
            connection.Report(
                $"Topic {options.Topic} did not exist, so it was created, and is empty. {next} Is its name right?"
            );
        }
        else if (IsInputUnused(partitions))
        {
            connection.Report($"Topic {options.Topic} is empty. {next}");
        }
    }

    private bool IsInputUnused(int partitions)
    {
        using var consumer = connection.Consumer(options.Group, config => config.GroupInstanceId = null);
        try
        {
            return Enumerable.Range(0, partitions).All(number => consumer.EndsOf(new(options.Topic, number)).High == 0);
        }
        catch (KafkaException error)
        {
            connection.WarnOrThrow(error, Access.Describing(options.Topic), "Going on.");
            return false;
        }
    }
}
