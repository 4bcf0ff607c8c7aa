namespace StreamEvt.Seasons;

/// <summary>How a term is learnt.</summary>
/// <param name="BatchLength">The ticks or readings over which its evidence is summed. Batches count as independent.</param>
/// <param name="LeastBatches">How many it needs before it may be believed.</param>
/// <param name="MeanMemory">Over how many batches its effect on the mean is remembered.</param>
/// <param name="SpreadMemory">The same for the spread, of which a batch says much less.</param>
internal readonly record struct Pace(long BatchLength, int LeastBatches, double MeanMemory, double SpreadMemory)
{
    /// <summary>Whether little is lost by learning it anew.</summary>
    public bool IsQuick => LeastBatches < 10;
}
