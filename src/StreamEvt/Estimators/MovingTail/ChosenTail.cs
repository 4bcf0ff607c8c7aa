namespace StreamEvt.Estimators;

/// <summary>A tail at one time, with the bandwidth that gave it.</summary>
internal struct ChosenTail : ISyncable
{
    public TailStatus Status;
    public ParetoLine Line;
    public double Readings;
    public double Excesses;

    public readonly bool IsUsable => Status is TailStatus.Ok or TailStatus.LightTail;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Status);
        Line.Sync(codec);
        codec.Sync(ref Readings);
        codec.Sync(ref Excesses);
    }
}
