using System.Reflection;

namespace StreamEvt.Tests;

/// <summary>Weighs objects by what copies of them allocate, which tests on other threads cannot disturb.</summary>
internal static class HeldBytes
{
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly Func<object, object> Clone = typeof(object)
        .GetMethod(nameof(MemberwiseClone), OwnFields)!
        .CreateDelegate<Func<object, object>>();

    /// <summary>The bytes of all that a monitor reaches, less what it shares with another of the same options.</summary>
    public static long Of(SeriesMonitor monitor) =>
        Reached(monitor)
            .Except(Reached(new SeriesMonitor(monitor.Options)), ReferenceEqualityComparer.Instance)
            .Sum(held => Weigh(held!));

    private static long Weigh(object held)
    {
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

            foreach (var part in next is Array items ? items.Cast<object?>() : FieldsOf(next))
            {
                waiting.Push(part);
            }
        }

        return reached;
    }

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
