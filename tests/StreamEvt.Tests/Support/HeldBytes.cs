using System.Reflection;

namespace StreamEvt.Tests;

/// <summary>Weighs objects by what copies of them allocate, which other threads and pools cannot disturb.</summary>
internal static class HeldBytes
{
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly Func<object, object> Clone = typeof(object)
        .GetMethod(nameof(MemberwiseClone), OwnFields)!
        .CreateDelegate<Func<object, object>>();

    /// <summary>The bytes of all that an object reaches, less what it shares with another of its kind.</summary>
    public static long Of(object root, object other)
    {
        var own = Reached(root);
        own.ExceptWith(Reached(other));
        return own.Sum(Weigh);
    }

    private static long Weigh(object held)
    {
        // The runtime allocates for itself when it first copies a type.
        Clone(held);
        var before = GC.GetAllocatedBytesForCurrentThread();
        Clone(held);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static HashSet<object> Reached(object root)
    {
        var reached = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var waiting = new Stack<object?>([root]);
        while (waiting.TryPop(out var next))
        {
            if (
                next is null or string or Delegate
                || next.GetType().IsPrimitive
                || (next is not ValueType && !reached.Add(next))
            )
            {
                continue;
            }

            foreach (var part in next is Array items ? ItemsOf(items) : FieldsOf(next))
            {
                waiting.Push(part);
            }
        }

        return reached;
    }

    private static IEnumerable<object?> ItemsOf(Array items) =>
        items.GetType().GetElementType() is { IsPrimitive: true } ? [] : items.Cast<object?>();

    private static IEnumerable<object?> FieldsOf(object owner)
    {
        for (var type = owner.GetType(); type is not null; type = type.BaseType)
        {
            foreach (var field in type.GetFields(OwnFields))
            {
                yield return field.GetValue(owner);
            }
        }
    }
}
