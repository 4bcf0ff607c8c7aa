using StreamEvt.Mqtt;

namespace StreamEvt.Cli;

/// <summary>The flags that name an MQTT broker and a session there.</summary>
internal static class MqttFlags
{
    public static void Add(Subcommand command)
    {
        command.AddFlag(
            "mqtt",
            "host:port",
            "An MQTT broker; mqtts://HOST:PORT uses TLS. STREAMEVT_MQTT_USERNAME and STREAMEVT_MQTT_PASSWORD sign in."
        );
        command.AddFlag(
            "client-id",
            "name",
            "Names the broker's lasting session. Default: one that --state keeps, or else none."
        );
        command.AddFlag("mqtt-version", "5|3.1.1", "The version of MQTT. Default: 5.");
        command.AddFlag("mqtt-ca", "file", "The PEM certificates that may sign the broker's. Default: the system's.");
        command.AddFlag("mqtt-cert", "file", "A PEM certificate for a broker that asks for one.");
        command.AddFlag("mqtt-key", "file", "That certificate's key, if it is in a file of its own.");
    }

    public static MqttConnection Connection(Flags flags, Terminal terminal) =>
        flags.Read(terminal, settings => settings.MqttConnection())
        ?? throw new UsageException("Name the broker with --mqtt HOST:PORT.");
}
