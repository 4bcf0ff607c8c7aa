using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Formatter;

namespace StreamEvt.Mqtt;

/// <summary>Connects a client, and words whatever goes wrong with the broker.</summary>
internal static class BrokerLink
{
    public static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(10);

    public static IMqttClient NewClient() => new MqttClientFactory().CreateMqttClient();

    /// <summary>Short, and of letters and digits only, as every broker must accept.</summary>
    public static string NewClientId() => $"streamevt{Guid.NewGuid().ToString("N")[..12]}";

    public static MqttClientOptionsBuilder Options(MqttConnection connection, string clientId)
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(connection.Host, connection.Port)
            .WithProtocolVersion(connection.UsesVersion3 ? MqttProtocolVersion.V311 : MqttProtocolVersion.V500)
            .WithClientId(clientId)
            .WithTimeout(LongestAnswer);
        if (connection.UserName is not null)
        {
            options.WithCredentials(connection.UserName, connection.Password);
        }

        return connection.UsesTls ? options.WithTlsOptions(tls => Secure(tls, connection)) : options;
    }

    /// <summary>Says whether the broker still had the client's session.</summary>
    /// <exception cref="MqttRunException">It did not take the client.</exception>
    public static async Task<MqttClientConnectResult> ConnectAsync(
        MqttConnection connection,
        IMqttClient client,
        MqttClientOptions options,
        CancellationToken cancellation
    )
    {
        var answer = await AskAsync(connection, limit => client.ConnectAsync(options, limit), cancellation)
            .ConfigureAwait(false);
        return answer.ResultCode switch
        {
            MqttClientConnectResultCode.Success => answer,
            MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized =>
                throw Refusal(connection, "refuses this client. Check the user name and the password"),
            MqttClientConnectResultCode.UnsupportedProtocolVersion => throw Refusal(
                connection,
                "does not speak this version of MQTT. Try the other of 5 and 3.1.1"
            ),
            MqttClientConnectResultCode.ClientIdentifierNotValid => throw Refusal(connection, "refuses the client id"),
            var code => throw new MqttRunException($"{connection}", $"turns this client away ({code})"),
        };
    }

    /// <exception cref="MqttRunException">No answer came in time.</exception>
    public static async Task<T> AskAsync<T>(
        MqttConnection connection,
        Func<CancellationToken, Task<T>> ask,
        CancellationToken cancellation
    )
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(LongestAnswer);
        try
        {
            return await ask(limit.Token).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            cancellation.ThrowIfCancellationRequested();
            throw limit.IsCancellationRequested
                ? new($"{connection}", "did not answer in time")
                : Describe(connection, error);
        }
    }

    public static MqttRunException Refusal(MqttConnection connection, string cause) =>
        new($"{connection}", cause) { IsLasting = true };

    private static MqttRunException Describe(MqttConnection connection, Exception error) =>
        error switch
        {
            AuthenticationException => Refusal(
                connection,
                "has no certificate that is trusted and names its host, or does not speak TLS"
            ),
            SocketException { SocketErrorCode: not (SocketError.ConnectionReset or SocketError.Shutdown) } => new(
                $"{connection}",
                "cannot be reached"
            ),
            { InnerException: { } inner } => Describe(connection, inner),
            _ => new(
                $"{connection}",
                "hung up. If that lasts, check TLS, the client's certificate and the version of MQTT"
            ),
        };

    /// <summary>As for HTTPS, the chain and the host's name are checked, and revocation is not.</summary>
    private static void Secure(MqttClientTlsOptionsBuilder tls, MqttConnection connection)
    {
        tls.UseTls().WithTargetHost(connection.Host).WithRevocationMode(X509RevocationMode.NoCheck);
        if (connection.Authorities is { } authorities)
        {
            tls.WithTrustChain(authorities);
        }

        if (connection.Certificate is { } certificate)
        {
            tls.WithClientCertificates(new X509Certificate2Collection(certificate));
        }
    }
}
