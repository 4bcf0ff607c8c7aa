using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>
/// The HTML report that <c>--report</c> asks for. Its path is checked before the run, so that no long run is wasted.
/// </summary>
internal sealed class Report(string path, Terminal terminal)
{
    private const int MostSourcesNamed = 4;

    public static void AddFlag(Subcommand command) =>
        command.AddFlag("report", "file.html", "Also writes a self-contained HTML page.");

    public static Report? From(Flags flags, Terminal terminal)
    {
        if (flags.Text("report") is not { } path)
        {
            return null;
        }

        if (!OutputFormat.SuitsAPage(path))
        {
            throw new UsageException(
                $"--report: a report is an HTML page, so name it {Path.ChangeExtension(path, ".html")}. "
                    + "A browser prints it as a PDF."
            );
        }

        if (Destination.IsSameFile(path, flags.Text("output") ?? ""))
        {
            throw new UsageException("--report and --output name the same file.");
        }

        return new(Destination.Writable(flags, path), terminal);
    }

    /// <summary>A page is made to be sent on, so it names files without their folders.</summary>
    public static string Title(string command, IEnumerable<string> sources) =>
        $"{command} {string.Join(", ", sources.Select(Path.GetFileName).Distinct().Take(MostSourcesNamed))}";

    public void Write(string title, PageView view)
    {
        using (var file = new FileStream(path, FileMode.Create, FileAccess.Write))
        {
            HtmlPage.Write(file, title, view);
        }

        terminal.Note($"Wrote the report to {path}.");
    }
}
