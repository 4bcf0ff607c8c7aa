namespace StreamEvt.Tests;

/// <summary>Makes every write to a state folder fail until it is disposed, even for a user who may write anywhere.</summary>
internal sealed class Obstacle : IDisposable
{
    private readonly string file;

    public Obstacle(string folder)
    {
        file = Path.Combine(folder, "monitors.state");
        if (File.Exists(file))
        {
            File.Move(file, $"{file}.aside");
        }

        Directory.CreateDirectory(file);
    }

    public void Dispose()
    {
        Directory.Delete(file);
        if (File.Exists($"{file}.aside"))
        {
            File.Move($"{file}.aside", file);
        }
    }
}
