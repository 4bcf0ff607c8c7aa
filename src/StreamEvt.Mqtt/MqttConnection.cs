using System.Security.Cryptography.X509Certificates;

namespace StreamEvt.Mqtt;

/// <summary>How to reach an MQTT broker.</summary>
public sealed record MqttConnection
{
    private const int PlainPort = 1883;
    private const int TlsPort = 8883;

    private readonly bool asksForTls;

    /// <summary>Reads <c>host:port</c>, <c>mqtt://host:port</c> or, for TLS, <c>mqtts://host:port</c>.</summary>
    /// <remarks>The port may be left out. Without a scheme, port 8883 means TLS.</remarks>
    /// <exception cref="FormatException">The address is none of these.</exception>
    public MqttConnection(string address)
    {
        ArgumentNullException.ThrowIfNull(address);
        if (address.Contains('@', StringComparison.Ordinal))
        {
            throw new FormatException("The address must hold no user name or password.");
        }

        var hasScheme = address.Contains("://", StringComparison.Ordinal);
        var isUrl = Uri.TryCreate(hasScheme ? address : $"mqtt://{address}", UriKind.Absolute, out var url);
        if (!isUrl || url is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, PathAndQuery: "/", Port: not 0 })
        {
            throw new FormatException($"'{address}' is not HOST:PORT, or mqtts://HOST:PORT for TLS.");
        }

        Host = url.DnsSafeHost;
        asksForTls = hasScheme ? url.Scheme == "mqtts" : url.Port == TlsPort;
        Port = url.IsDefaultPort ? (asksForTls ? TlsPort : PlainPort) : url.Port;
    }

    /// <summary>The broker's host, which its certificate must name.</summary>
    public string Host { get; }

    /// <summary>Its port.</summary>
    public int Port { get; }

    /// <summary>Whether TLS is used: the address asks for it, or a certificate is given.</summary>
    public bool UsesTls => asksForTls || Authorities is not null || Certificate is not null;

    /// <summary>The user; null for none.</summary>
    public string? UserName { get; init; }

    /// <summary>That user's password.</summary>
    public string? Password { get; init; }

    /// <summary>The authorities that may sign the broker's certificate; null for those that the system trusts.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    /// <summary>The client's certificate with its key, for a broker that asks for one.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>Whether to speak MQTT 3.1.1, for a broker that does not know version 5.</summary>
    public bool UsesVersion3 { get; init; }

    /// <summary>Told of outages and other trouble that the run outlasts.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Told each time that a subscription has been granted.</summary>
    public Action<string>? Note { get; init; }

    /// <summary>The host and the port.</summary>
    public override string ToString() =>
        Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
