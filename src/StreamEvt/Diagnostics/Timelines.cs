namespace StreamEvt.Diagnostics;

/// <summary>The union of some periods for each key, and for all keys together.</summary>
internal sealed class Timelines(Dictionary<string, Periods> byKey, Periods all)
{
    /// <summary>An item's period goes to each of its keys that is not null.</summary>
    public static Timelines From<T>(List<T> items, Func<T, IEnumerable<string?>> keysOf, Func<T, Period> periodOf)
    {
        var byKey = items
            .SelectMany(item => keysOf(item).OfType<string>(), (item, key) => (Key: key, Period: periodOf(item)))
            .GroupBy(pair => pair.Key, pair => pair.Period)
            .ToDictionary(group => group.Key, group => new Periods(group));
        return new(byKey, new(items.Select(periodOf)));
    }

    /// <summary>Null stands for all keys.</summary>
    public Periods Of(string? key) => key is null ? all : byKey.GetValueOrDefault(key, Periods.None);

    public bool Lacks(string key) => !byKey.ContainsKey(key);
}
