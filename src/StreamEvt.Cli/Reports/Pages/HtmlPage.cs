using System.Net;
using System.Reflection;
using System.Text;

namespace StreamEvt.Cli.Reports;

/// <summary>
/// One self-contained HTML page. Users' text reaches it only encoded, or as JSON that the script sets as text.
/// </summary>
internal static class HtmlPage
{
    /// <summary>Writes the page as UTF-8. A live page goes on to follow the server's events.</summary>
    public static void Write(Stream output, string title, PageView view, bool live = false)
    {
        output.Write(Encoding.UTF8.GetBytes(Opening(title, view, live)));
        output.Write("""<script type="application/json" id="view">"""u8);
        output.Write(view.ToJson());
        using var plotter = OpenPlotter();
        using var script = Open(typeof(HtmlPage).Assembly, "page.js");
        output.Write("</script>\n<script>"u8);
        plotter.CopyTo(output);
        output.Write("</script>\n<script>"u8);
        script.CopyTo(output);
        output.Write("</script>\n</body>\n</html>\n"u8);
    }

    private static string Opening(string title, PageView view, bool live) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{ContentPolicy(live)}">
            <link rel="icon" href="data:,">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <style>{ReadStyle()}</style>
            </head>
            <body{(live ? " data-live" : "")}>
            <header><h1>{WebUtility.HtmlEncode(title)}</h1><span id="link"></span></header>
            <p id="answer">{WebUtility.HtmlEncode(view.Answer)}</p>
            <main></main>
            <noscript>The charts and tables need JavaScript. Save this page and open it in a browser.</noscript>

            """;

    /// <summary>A page loads nothing, and only a live one may talk to its own server.</summary>
    private static string ContentPolicy(bool live) =>
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; "
        + (live ? "connect-src 'self'" : "connect-src 'none'");

    private static Stream OpenPlotter()
    {
        // Only the copy of plotly.js that the package carries is used, and none of its code.
        var plotly = typeof(Plotly.NET.TypedArrayDType).Assembly;
        var library = plotly
            .GetManifestResourceNames()
            .Single(name => name.EndsWith(".min.js", StringComparison.Ordinal));
        return Open(plotly, library);
    }

    private static string ReadStyle()
    {
        using var style = new StreamReader(Open(typeof(HtmlPage).Assembly, "page.css"));
        return style.ReadToEnd();
    }

    private static Stream Open(Assembly assembly, string name) =>
        assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException($"The resource {name} is missing.");
}
