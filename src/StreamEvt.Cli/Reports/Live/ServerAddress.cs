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
    private const string Loopback = "127.0.0.1";

    private readonly string? token;

    /// <summary>Reads a port, <c>host:port</c> or an http URL. With no host it is loopback.</summary>
    /// <exception cref="FormatException">It is none of these, or is not loopback and there is no token.</exception>
    public ServerAddress(string text, string? token)
    {
        EndPoint = ParseEndPoint(text)
            ?? throw new FormatException($"'{text}' is not a port, or an address such as http://127.0.0.1:9464.");
        this.token = string.IsNullOrEmpty(token) ? null : token;
        if (!IPAddress.IsLoopback(EndPoint.Address) && this.token is null)
        {
            throw new FormatException($"An address other than loopback needs a token: set {TokenVariable}.");
        }
    }

    public IPEndPoint EndPoint { get; }

    /// <summary>
    /// On loopback the Host header must name loopback, or a web page could reach the server by rebinding its own name.
    /// </summary>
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

        var request = context.Request;
        if (Matches(request.Query["token"], token))
        {
            context.Response.Cookies.Append(Cookie, token, new() { HttpOnly = true, SameSite = SameSiteMode.Strict });
            return true;
        }

        return Matches(request.Cookies[Cookie], token) || Matches(BearerToken(request), token);
    }

    private static IPEndPoint? ParseEndPoint(string text)
    {
        var isBlank = text.TrimStart(':').Length == 0;
        if (isBlank || !Uri.TryCreate(AsUrl(text), UriKind.Absolute, out var uri) || uri.Scheme != "http")
        {
            return null;
        }

        var host = uri.Host == "localhost" ? Loopback : uri.DnsSafeHost;
        return IPAddress.TryParse(host, out var address) ? new(address, uri.Port) : null;
    }

    private static string AsUrl(string text)
    {
        if (text.Contains("://", StringComparison.Ordinal))
        {
            return text;
        }

        var port = text.TrimStart(':');
        return port.All(char.IsAsciiDigit) ? $"http://{Loopback}:{port}" : $"http://{text}";
    }

    private static string? BearerToken(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', 2) is ["Bearer", var bearer] ? bearer : null;

    /// <summary>Hashes are compared, so that the time taken does not give away even the token's length.</summary>
    private static bool Matches(string? given, string token) =>
        given is not null && CryptographicOperations.FixedTimeEquals(Hash(given), Hash(token));

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
