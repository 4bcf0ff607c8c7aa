using System.Security.Cryptography;
using System.Text;

namespace StreamEvt.Cli;

/// <summary>Finds where a webhook's backlog is kept.</summary>
internal static class BacklogFolder
{
    private const int MostProcesses = 64;
    private const int HashLength = 8;

    /// <summary>In <c>--backlog</c>, or beside the state, or for Kafka in the user's own folder; else in memory.</summary>
    public static Backlog Open(Flags flags, Terminal terminal)
    {
        if (flags.Text("backlog") is { } named)
        {
            return named.Length > 0
                ? Within(named)
                : throw new UsageException("--backlog: the folder's name is empty.");
        }

        if (flags.Has("kafka"))
        {
            return OpenForKafka(flags, terminal);
        }

        return flags.Text("state") is { } state ? Within(state) : new(folder: null);
    }

    private static Backlog Within(string folder) => new(Path.Combine(folder, "webhook"));

    /// <summary>The processes of a group on one machine each take the first folder that is free.</summary>
    private static Backlog OpenForKafka(Flags flags, Terminal terminal)
    {
        if (UsersFolder(terminal.Variables) is { } root)
        {
            var group = $"{flags.Text("kafka")} {flags.Text("topic")} {flags.Text("group")}";
            var name = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(group)), 0, HashLength);
            var folders = Enumerable
                .Range(1, MostProcesses)
                .Select(slot => Path.Combine(root, "streamevt", $"{name}-{slot}"));
            if (folders.Select(TryOpen).FirstOrDefault(opened => opened is not null) is { } backlog)
            {
                terminal.Note($"Records that the webhook has not taken wait in {backlog.Folder}.");
                return backlog;
            }
        }

        terminal.Warn(
            "Records that the webhook has not taken will not survive a restart. Name a folder with --backlog."
        );
        return new(folder: null);
    }

    private static string? UsersFolder(IReadOnlyDictionary<string, string> variables)
    {
        string? Find(string name) => variables.GetValueOrDefault(name) is { Length: > 0 } path ? path : null;

        return Find("XDG_STATE_HOME")
            ?? Find("LOCALAPPDATA")
            ?? (Find("HOME") is { } home ? Path.Combine(home, ".local", "state") : null);
    }

    private static Backlog? TryOpen(string folder)
    {
        try
        {
            new StateDirectory(Path.Combine(folder, "webhook")).Dispose();
        }
        catch (Exception error) when (error is SnapshotException or IOException or UnauthorizedAccessException)
        {
            return null;
        }

        return Within(folder);
    }
}
