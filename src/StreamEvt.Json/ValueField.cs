namespace StreamEvt.Json;

/// <summary>One field of values: how its series are named, and what the current message has in it.</summary>
internal sealed class ValueField(string name, bool isAlone)
{
    public string Name => name;

    /// <summary>The series of a message with no key.</summary>
    public string Series => isAlone ? Reading.DefaultKey : name;

    /// <summary>The series of the other messages.</summary>
    public KeyCache Keys { get; } = new(suffix: isAlone ? "" : $"/{name}");

    public bool IsPresent { get; private set; }

    /// <summary>NaN where the value is missing, and null where the field holds no number.</summary>
    public double? Number { get; private set; }

    public void Reset()
    {
        IsPresent = false;
        Number = double.NaN;
    }

    public void Take(double? number)
    {
        IsPresent = true;
        Number = number;
    }
}
