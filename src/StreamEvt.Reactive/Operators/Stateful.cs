using System.Reactive.Linq;

namespace StreamEvt.Reactive;

/// <summary>
/// The one shape of every operator: state made on subscription, a step for each item, and a last step at the end.
/// </summary>
internal static class Stateful
{
    public static IObservable<TOut> Run<TState, TOut>(
        this IObservable<Reading> source,
        Func<TState> start,
        Action<TState, Reading, Action<TOut>> step,
        Action<TState, Action<TOut>>? end = null
    )
    {
        ArgumentNullException.ThrowIfNull(source);

        // Starting once here makes bad arguments fail at the call, and not on subscription.
        start();
        return Observable.Create<TOut>(observer =>
            source.SubscribeSafe(new DelegateSink<TState, TOut>(observer, start(), step, end))
        );
    }

    private sealed class DelegateSink<TState, TOut>(
        IObserver<TOut> observer,
        TState state,
        Action<TState, Reading, Action<TOut>> step,
        Action<TState, Action<TOut>>? end
    ) : Sink<TOut>(observer)
    {
        protected override void Step(in Reading reading) => step(state, reading, Emit);

        protected override void End() => end?.Invoke(state, Emit);
    }
}
