namespace StreamEvt.Studies;

/// <summary>The long form of the tests' search for a series that breaks a monitor.</summary>
internal static class StressStudy
{
    private const int Seeds = 2000;

    public static void Run()
    {
        string[] faults = [.. Study.Repeat(Seeds, StressTrial.FaultOf).OfType<string>()];
        Array.ForEach(faults, Console.WriteLine);
        Console.WriteLine($"{faults.Length} of {Seeds} drawn runs had a fault.");
    }
}
