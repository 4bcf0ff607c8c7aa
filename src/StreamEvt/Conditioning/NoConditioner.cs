namespace StreamEvt.Conditioning;

/// <summary>Leaves values as they are.</summary>
internal sealed class NoConditioner : Conditioner
{
    public NoConditioner() => IsReady = true;

    public override void Learn(double value, bool repeated) { }

    /// <summary>The stored layout has the same fields for every built-in conditioner.</summary>
    protected override void SyncFields(StateCodec codec) => new TwoSpeedMean().Sync(codec);
}
