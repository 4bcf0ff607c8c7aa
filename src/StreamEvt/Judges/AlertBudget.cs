namespace StreamEvt.Judges;

/// <summary>
/// The part of the risk that is left for the size and sustained judges. It shrinks with each episode, whoever opened
/// it, and grows with each reading, so that episodes come about as often as the largest risk says.
/// </summary>
internal struct AlertBudget() : ISyncable
{
    // The largest rises alert even when surprise alone uses up the risk, as it does on independent values.
    private const double LeastShare = 0.15;
    private const double Gain = 0.15;

    // Some of the risk is held back, so that a bad month can be told in full.
    private const double Allowance = 0.8;
    private const double MostSaved = 8;
    private const double MostOwed = 14;

    // In episodes. Only a debt shrinks the share.
    private double balance = 3;

    public readonly double Share => balance >= 0 ? 1 : Math.Max(Math.Exp(Gain * balance), LeastShare);

    public void Book(double expected, bool heldEpisode)
    {
        var surplus = Allowance * expected - (heldEpisode ? 1 : 0);
        if (!double.IsNaN(surplus))
        {
            balance = Math.Clamp(balance + surplus, -MostOwed, MostSaved);
        }
    }

    public void Sync(StateCodec codec) => codec.Sync(ref balance);
}
