namespace StreamEvt.Conditioning;

/// <summary>Leaves values as they are.</summary>
internal sealed class NoConditioner : Conditioner
{
    public NoConditioner() => IsReady = true;

    public override void Learn(double value, bool repeated) { }

    protected override void SyncFields(StateCodec codec)
    {
        // Version 1 stored the same fields for every conditioner.
        if (codec.Version == 1)
        {
            new TwoSpeedMean().Sync(codec);
        }
    }
}
