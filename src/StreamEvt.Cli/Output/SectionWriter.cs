using System.Text;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>
/// Lets what a command prints go into a page instead: each line is a paragraph, and a <see cref="Table"/> stays a
/// table.
/// </summary>
internal sealed class SectionWriter(Section section) : TextWriter
{
    public override Encoding Encoding => Encoding.UTF8;

    public Section Section => section;

    public override void WriteLine(string? value)
    {
        if (!string.IsNullOrWhiteSpace(value))
        {
            section.Add(value.Trim());
        }
    }
}
