using System.Net;
using System.Reflection;
using System.Text;

namespace StreamEvt.Cli.Reports;

/// <summary>
/// One self-contained HTML page. Users' text reaches it only encoded, or as JSON that the script sets as text.
/// </summary>
internal static class HtmlPage
{
    private static readonly Lazy<byte[]> Plotter = new(ReadPlotter);

    /// <summary>
    /// The page as UTF-8, in parts, since joining them would copy megabytes. A live page goes on to follow the server's events.
    /// </summary>
    public static byte[][] Render(string title, PageView view, bool live = false) =>
        [
            Encoding.UTF8.GetBytes(Opening(title, view, live)),
            [.. """<script type="application/json" id="view">"""u8],
            view.ToJson(),
            [.. "</script>\n<script>"u8],
            Plotter.Value,
            [.. "</script>\n<script>"u8],
            Read(typeof(HtmlPage).Assembly, "page.js"),
            [.. "</script>\n</body>\n</html>\n"u8],
        ];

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
            <style>{Encoding.UTF8.GetString(Read(typeof(HtmlPage).Assembly, "page.css"))}</style>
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

    private static byte[] ReadPlotter()
    {
        // Only the copy of plotly.js that the package carries is used, and none of its code.
        var plotly = typeof(Plotly.NET.TypedArrayDType).Assembly;
        var library = plotly
            .GetManifestResourceNames()
            .Single(name => name.EndsWith(".min.js", StringComparison.Ordinal));
        return Read(plotly, library);
    }

    private static byte[] Read(Assembly assembly, string name)
    {
        using var stream = assembly.GetManifestResourceStream(name)
            ?? throw new FileNotFoundException($"The resource {name} is missing.");
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
