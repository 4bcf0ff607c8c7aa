using System.Security.Cryptography;
using System.Text;

namespace StreamEvt.Cli;

/// <summary>Finds where a sink's backlog is kept.</summary>
internal static class BacklogFolder
{
    private const int MostProcesses = 64;
    private const int HashLength = 8;

    /// <summary>In <c>--backlog</c>, or beside the state, or for Kafka in the user's own folder; else in memory.</summary>
    public static string? Of(string sink, Flags flags, Terminal terminal)
    {
        var named = flags.Read(terminal, settings => settings.Folder("backlog"));
        if (named is null && flags.Has("kafka"))
        {
            return ForKafka(sink, flags, terminal);
        }

        return (named ?? flags.Text("state")) is { } root ? Path.Combine(root, sink) : null;
    }

    /// <summary>The processes of a group on one machine each take the first folder that is free.</summary>
    private static string? ForKafka(string sink, Flags flags, Terminal terminal)
    {
        if (UsersFolder(terminal.Variables) is { } root)
        {
            var group = $"{flags.Text("kafka")} {flags.Text("topic")} {flags.Text("group")}";
            var name = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(group)), 0, HashLength);
            var folders = Enumerable
                .Range(1, MostProcesses)
                .Select(slot => Path.Combine(root, "streamevt", $"{name}-{slot}", sink));
            if (folders.FirstOrDefault(IsFree) is { } folder)
            {
                terminal.Note($"Records that the webhook has not taken wait in {folder}.");
                return folder;
            }
        }

        terminal.Warn(
            "Records that the webhook has not taken will not survive a restart. Name a folder with --backlog."
        );
        return null;
    }

    private static string? UsersFolder(IReadOnlyDictionary<string, string> variables)
    {
        string? Find(string name) => variables.GetValueOrDefault(name) is { Length: > 0 } path ? path : null;

        return Find("XDG_STATE_HOME")
            ?? Find("LOCALAPPDATA")
            ?? (Find("HOME") is { } home ? Path.Combine(home, ".local", "state") : null);
    }

    private static bool IsFree(string folder)
    {
        try
        {
            new StateDirectory(folder).Dispose();
            return true;
        }
        catch (Exception error) when (error is SnapshotException or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
