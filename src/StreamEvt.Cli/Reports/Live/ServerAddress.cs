using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace StreamEvt.Cli.Reports;

/// <summary>Where the server listens, and who may ask it.</summary>
internal sealed class ServerAddress
{
    public const string TokenVariable = "STREAMEVT_TOKEN";
    private const string Cookie = "streamevt-token";

    private readonly string? token;

    /// <summary>Reads a port, <c>host:port</c> or an http URL. With no host it is loopback.</summary>
    /// <exception cref="FormatException">It is none of these, or is not loopback and there is no token.</exception>
    public ServerAddress(string text, string? token)
    {
        var url = text.Contains("://", StringComparison.Ordinal)
            ? text
            : $"http://{(text.TrimStart(':').All(char.IsAsciiDigit) ? $"127.0.0.1:{text.TrimStart(':')}" : text)}";
        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var uri)
            || uri.Scheme != "http"
            || text.TrimStart(':').Length == 0
            || !IPAddress.TryParse(uri.Host == "localhost" ? "127.0.0.1" : uri.DnsSafeHost, out var address)
        )
        {
            throw new FormatException($"'{text}' is not a port, or an address such as http://127.0.0.1:9464.");
        }

        (EndPoint, this.token) = (new(address, uri.Port), string.IsNullOrEmpty(token) ? null : token);
        if (!IPAddress.IsLoopback(address) && this.token is null)
        {
            throw new FormatException($"An address other than loopback needs a token: set {TokenVariable}.");
        }
    }

    public IPEndPoint EndPoint { get; }

    /// <summary>On loopback the Host header must name loopback, or a web page could reach the server by rebinding its own name.</summary>
    public bool AdmitsHost(HostString host) =>
        !IPAddress.IsLoopback(EndPoint.Address)
        || host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Host, out var named) && IPAddress.IsLoopback(named));

    /// <summary>The token comes as a bearer token, or once in the query, after which a cookie carries it.</summary>
    public bool AdmitsCaller(HttpContext context)
    {
        if (token is null)
        {
            return true;
        }

        bool Is(string? given) =>
            given is not null
            && CryptographicOperations.FixedTimeEquals(
                SHA256.HashData(Encoding.UTF8.GetBytes(given)),
                SHA256.HashData(Encoding.UTF8.GetBytes(token))
            );
        if (!Is(context.Request.Query["token"]))
        {
            return Is(context.Request.Cookies[Cookie])
                || (
                    context.Request.Headers.Authorization.ToString().Split(' ', 2) is ["Bearer", var bearer]
                    && Is(bearer)
                );
        }

        context.Response.Cookies.Append(Cookie, token, new() { HttpOnly = true, SameSite = SameSiteMode.Strict });
        return true;
    }
}
