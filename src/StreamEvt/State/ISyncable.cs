namespace StreamEvt.State;

/// <summary>State that goes into snapshots.</summary>
public interface ISyncable
{
    /// <summary>Passes every field that is learnt to the codec, always in the same order.</summary>
    void Sync(StateCodec codec);
}
