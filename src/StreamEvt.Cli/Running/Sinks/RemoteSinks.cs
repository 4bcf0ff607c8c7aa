namespace StreamEvt.Cli;

/// <summary>The sinks beyond the output that flags ask for: the webhook, and MQTT's alerts topic.</summary>
internal static class RemoteSinks
{
    public static void AddFlags(Subcommand command)
    {
        command.AddFlag("webhook", "url", "Posts each alert and notice. ${NAME} stands for an environment variable.");
        command.AddFlag(
            "webhook-format",
            SettingText.Forms<WebhookFormat>(),
            "What the webhook's receiver expects. Default: json."
        );
        command.AddFlag(
            "backlog",
            "folder",
            "Keeps the records that the webhook or MQTT's alerts topic has not taken. Default: with the state."
        );
    }

    public static bool AreAskedFor(Flags flags) => flags.Has("webhook") || PublishesAlerts(flags);

    public static IEnumerable<RecordSink> Open(Flags flags, Terminal terminal, Emit kinds)
    {
        if (flags.IsTyped("webhook-format") && !flags.Has("webhook"))
        {
            throw new UsageException("--webhook-format needs --webhook.");
        }

        if (flags.IsTyped("backlog") && !AreAskedFor(flags))
        {
            throw new UsageException("--backlog needs --webhook, or --mqtt with --alerts-topic.");
        }

        if (flags.Has("webhook") && flags.Read(terminal, settings => settings.Webhook()) is { } webhook)
        {
            yield return RecordSink.ToWebhook(
                webhook,
                BacklogFolder.Of("webhook", flags, terminal),
                new TerminalLog(terminal)
            );
        }

        if (PublishesAlerts(flags))
        {
            yield return OpenAlertsTopic(flags, terminal, kinds);
        }
    }

    private static bool PublishesAlerts(Flags flags) => flags.Has("mqtt") && flags.Has("alerts-topic");

    private static RecordSink OpenAlertsTopic(Flags flags, Terminal terminal, Emit kinds)
    {
        var broker = MqttFlags.Connection(flags, terminal);
        var folder = BacklogFolder.Of("alerts-topic", flags, terminal);
        RecordSink Open() =>
            RecordSink.ToMqtt(broker, flags.Text("alerts-topic") ?? "", kinds, folder, new TerminalLog(terminal));

        return Flags.Checked(() => SettingText.Named("--alerts-topic", Open));
    }
}
