using StreamEvt.State;

namespace StreamEvt.Kafka;

/// <summary>The last message of a checkpoint: where to go on reading, and what the checkpoint holds.</summary>
internal sealed class Marker
{
    private const string Settings = "kafka marker";

    public long NextOffset;
    public long Keys;
    public byte[] Shared = [];
    public Landmark LastRead;
    public Refusals Refusals;

    /// <summary>How many partitions the input had; 0 in format version 1.</summary>
    public int InputPartitions;

    public List<OutputPlace> Outputs { get; } = [];

    public static Marker Read(byte[] bytes)
    {
        var marker = new Marker();
        Snapshot.Read(bytes, Settings, marker.Sync);
        return marker;
    }

    public OutputPlace? PlaceOf(string topic)
    {
        var index = Outputs.FindIndex(place => place.Topic == topic);
        return index < 0 ? null : Outputs[index];
    }

    public byte[] ToBytes() => Snapshot.Write(Settings, Sync);

    private void Sync(StateCodec codec)
    {
        codec.Sync(ref NextOffset);
        codec.Sync(ref Keys);
        codec.Sync(ref Shared);
        codec.Sync(Outputs);
        if (codec.Version > 1)
        {
            LastRead.Sync(codec);
            Refusals.Sync(codec);
            codec.Sync(ref InputPartitions);
        }
    }
}
