namespace StreamEvt.Files;

/// <summary>Writes records somewhere.</summary>
public interface IRecordWriter
{
    /// <summary>Writes a record, perhaps only to a buffer.</summary>
    void Write(MonitorRecord record);

    /// <summary>Passes on all that was written.</summary>
    void Flush();
}
