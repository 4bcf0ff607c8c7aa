namespace StreamEvt.Hosting;

/// <summary>Why a try failed, and when the next one comes.</summary>
/// <param name="Cause">A clause, such as "answered 503".</param>
/// <param name="IsLasting">Whether somebody must mend the address or the receiver first.</param>
/// <param name="AskedWait">The wait that the receiver asked for; zero if it did not.</param>
internal sealed record Setback(string Cause, bool IsLasting, TimeSpan AskedWait);

/// <summary>Carries the posts of a <see cref="BacklogSink"/> to one receiver, and tries again.</summary>
internal abstract class Courier : IDisposable
{
    protected static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(250);

    /// <summary>The receiver, as the start of a sentence.</summary>
    public abstract string Name { get; }

    /// <summary>How often the receiver must be told again of what still holds; null for never.</summary>
    public virtual TimeSpan? RepeatEvery => null;

    /// <summary>Told of each try that will be repeated.</summary>
    public Action<Setback>? OnSetback { get; set; }

    public abstract bool Carries(MonitorRecord record);

    /// <summary>Tries until the post is taken, which gives null, or is refused for good, which gives the answer.</summary>
    public abstract Task<string?> SendAsync(Post post, CancellationToken cancellation);

    public abstract void Dispose();
}
