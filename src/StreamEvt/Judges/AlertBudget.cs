namespace StreamEvt.Judges;

/// <summary>
/// The part of the risk that is left for the size and sustained judges. It shrinks with each episode, whoever opened
/// it, and grows with each reading, so that episodes come about as often as the largest risk says.
/// </summary>
internal struct AlertBudget() : ISyncable
{
    private const double Gain = 0.15;

    // The largest rises alert even when surprise alone uses up the risk, as it does on independent values.
    private const double LeastShare = 0.15;
    private const double Allowance = 1.05;

    private double logShare;

    public readonly double Share => Math.Exp(logShare);

    public void Book(double expected, bool heldEpisode)
    {
        var surplus = Allowance * expected - (heldEpisode ? 1 : 0);
        if (!double.IsNaN(surplus))
        {
            logShare = Math.Clamp(logShare + Gain * surplus, Math.Log(LeastShare), 0);
        }
    }

    public void Sync(StateCodec codec) => codec.Sync(ref logShare);
}
