namespace StreamEvt.Kafka;

/// <summary>
/// Writes a partition's transactions. Outputs are stored before state, and the marker last, so that even without
/// transactions a crash loses nothing.
/// </summary>
internal sealed class Committer(TransactionalWriter writer, Lease lease, PartitionLogs logs)
{
    /// <summary>Commits the pending outputs, if there are any.</summary>
    public void CommitOutputs(CancellationToken revoked)
    {
        if (logs.Pending == 0)
        {
            return;
        }

        BeginWithOutputs(revoked);
        Step(CommitStep.Committed, writer.Commit, revoked);
    }

    /// <summary>Commits the pending outputs, the series that changed, and the marker, which it completes.</summary>
    public void CommitCheckpoint(Checkpoint changes, Marker marker, CancellationToken revoked)
    {
        BeginWithOutputs(revoked);
        Step(CommitStep.SeriesStored, () => StoreSeries(changes), revoked);

        // The outputs' places are known only once they are stored.
        marker.Outputs.AddRange(logs.Outputs.Values.Select(output => output.Place));
        marker.Shared = changes.Shared;
        Step(CommitStep.MarkerStored, () => StoreMarker(marker), revoked);
        Step(CommitStep.Committed, writer.Commit, revoked);
    }

    private void BeginWithOutputs(CancellationToken revoked)
    {
        Step(CommitStep.Begun, writer.Begin, revoked);
        Step(CommitStep.OutputsSent, SendOutputs, revoked);
        Step(CommitStep.OutputsStored, writer.Flush, revoked);
    }

    private void SendOutputs()
    {
        foreach (var output in logs.Outputs.Values)
        {
            output.Send(writer);
        }
    }

    private void StoreSeries(Checkpoint changes)
    {
        logs.State.SendSeries(writer, changes);
        writer.Flush();
    }

    private void StoreMarker(Marker marker)
    {
        logs.State.SendMarker(writer, marker);
        writer.Flush();
    }

    /// <summary>No step is taken without the lease.</summary>
    private void Step(CommitStep reached, Action write, CancellationToken revoked)
    {
        lease.WaitUntilHeld(revoked);
        write();
        CommitSteps.Reached?.Invoke(reached);
    }
}
