using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using StreamEvt.Mqtt;

namespace StreamEvt;

/// <summary>The settings that name an MQTT broker and its topics.</summary>
internal static class MqttSettings
{
    public static readonly string[] OnlyOfMqtt = ["client-id", "mqtt-version", "mqtt-ca", "mqtt-cert", "mqtt-key"];

    /// <summary>Null if no broker is named.</summary>
    public static MqttConnection? MqttConnection(this RunSettings settings)
    {
        if (settings.Parse("mqtt", address => new MqttConnection(settings.Expand(address))) is not { } connection)
        {
            return null;
        }

        var keyFile = settings.Parse("mqtt-key", Existing);
        if (keyFile is not null && settings.Text("mqtt-cert") is null)
        {
            throw new FormatException($"{settings.Label("mqtt-key")} needs {settings.Label("mqtt-cert")}.");
        }

        connection = connection with
        {
            UserName = settings.Secret("mqtt-username"),
            Password = settings.Secret("mqtt-password"),
            UsesVersion3 = settings.Parse("mqtt-version", IsVersion3),
            Authorities = settings.Parse("mqtt-ca", ReadAuthorities),
            Certificate = settings.Parse("mqtt-cert", file => ReadCertificate(file, keyFile)),
        };
        return connection is { UserName: null, Password: not null }
            ? throw new FormatException(
                $"An MQTT password needs a user: set {RunSettings.VariablePrefix}MQTT_USERNAME."
            )
            : connection;
    }

    public static MqttSubscription MqttSubscription(this RunSettings settings) =>
        SettingText.Named(settings.Label("topic"), () => new MqttSubscription(settings.All("topic"))) with
        {
            ClientId = settings.Parse("client-id", id =>
                id.Length > 0 ? id : throw new FormatException("it is empty.")
            ),
        };

    private static bool IsVersion3(string text) =>
        text switch
        {
            "5" => false,
            "3.1.1" => true,
            _ => throw new FormatException($"'{text}' is not one of 5, 3.1.1."),
        };

    private static string Existing(string file) =>
        File.Exists(file) ? file : throw new FormatException($"{file}: there is no such file.");

    private static X509Certificate2Collection ReadAuthorities(string file)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(Existing(file));
        }
        catch (CryptographicException)
        {
            authorities.Clear();
        }

        return authorities.Count > 0
            ? authorities
            : throw new FormatException($"{file}: it holds no certificate in PEM form.");
    }

    private static X509Certificate2 ReadCertificate(string file, string? keyFile)
    {
        try
        {
            // Windows uses a key for TLS only if it came through PKCS #12.
            using var certificate = X509Certificate2.CreateFromPemFile(Existing(file), keyFile);
            return X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new FormatException($"{file}: it must be a certificate in PEM form, with its own key unencrypted.");
        }
    }
}
