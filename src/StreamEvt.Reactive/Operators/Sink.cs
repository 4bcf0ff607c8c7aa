namespace StreamEvt.Reactive;

/// <summary>
/// Turns a step's own failure into an error of the sequence, and lets a subscriber's failure reach its caller.
/// </summary>
internal abstract class Sink<TOut> : IObserver<Reading>
{
    private readonly IObserver<TOut> observer;
    private bool emitting;
    private bool failed;

    protected Sink(IObserver<TOut> observer)
    {
        this.observer = observer;
        Emit = item =>
        {
            emitting = true;
            observer.OnNext(item);
            emitting = false;
        };
    }

    protected Action<TOut> Emit { get; }

    public void OnNext(Reading value)
    {
        if (failed)
        {
            return;
        }

        try
        {
            Step(value);
        }
        catch (Exception error) when (!emitting)
        {
            OnError(error);
        }
    }

    public void OnError(Exception error)
    {
        failed = true;
        observer.OnError(error);
    }

    public void OnCompleted()
    {
        if (!failed)
        {
            End();
        }

        observer.OnCompleted();
    }

    protected abstract void Step(in Reading reading);

    protected abstract void End();
}
