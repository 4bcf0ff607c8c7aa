using System.Diagnostics;

namespace StreamEvt.Chaos;

/// <summary>Waiting for another process to get somewhere.</summary>
internal static class Wait
{
    public static async Task UntilAsync(string what, Func<bool> holds)
    {
        var waited = Stopwatch.StartNew();
        while (!holds())
        {
            if (waited.Elapsed > TimeSpan.FromMinutes(3))
            {
                throw new TimeoutException($"Gave up waiting for {what}.");
            }

            await Task.Delay(50);
        }
    }
}
