using System.Diagnostics;
using System.Text.RegularExpressions;

namespace StreamEvt;

/// <summary>Words any failure for a user. Only StreamEvt's own messages are passed on, never the runtime's.</summary>
internal static partial class Failures
{
    /// <summary>Set to anything, it makes a failure show its stack trace.</summary>
    public const string DebugVariable = "STREAMEVT_DEBUG";

    private const string Product = nameof(StreamEvt);

    // An IOException's HResult is the error number on Unix, and holds it in its low bits on Windows.
    private const int NoSpace = 28;
    private const int ReadOnly = 30;
    private const int BrokenPipe = 32;
    private const int OverQuota = 122;
    private const int NoSpaceOnWindows = unchecked((int)0x80070070);
    private const int InUseOnWindows = unchecked((int)0x80070020);
    private const int InUse = 11;

    private const string OutOfMemory =
        "There is not enough memory for this input. Read less of it with --from and --to, or fewer series with --value "
        + "or --max-keys, or give the process more memory. fit holds a whole sample in memory, and replay does not, "
        + "if the rows are in time order.";

    public static bool IsBrokenPipe(Exception error) => error is IOException { HResult: BrokenPipe };

    public static string Describe(Exception error) =>
        error switch
        {
            _ when IsOutOfMemory(error) => OutOfMemory,
            AggregateException { InnerException: { } inner } => Describe(inner),
            _ when IsWordedHere(error) => ParameterName().Replace(error.Message, ""),
            IOException or UnauthorizedAccessException => $"{PathIn(error)}{CauseOf(error)}.",
            _ => $"The run met a defect in {Product}. Please report it, with what {DebugVariable}=1 shows.",
        };

    /// <summary>The cause of a failed read or write, as a clause.</summary>
    public static string CauseOf(Exception error) =>
        error switch
        {
            UnauthorizedAccessException when Directory.Exists(FindPath(error)) => "this is a folder, not a file",
            UnauthorizedAccessException => "permission is denied",
            FileNotFoundException => "there is no such file",
            DirectoryNotFoundException => "a folder on the way to it does not exist",
            PathTooLongException => "the name is too long",
            IOException { HResult: NoSpace or OverQuota or NoSpaceOnWindows } => "the disk is full",
            IOException { HResult: ReadOnly } => "the disk is read-only",
            IOException { HResult: InUse or InUseOnWindows } => "another process is using it",
            IOException { HResult: BrokenPipe } => "its reader has closed it",
            IOException => $"the system could not read or write it (error {error.HResult & ushort.MaxValue})",
            _ => Describe(error).TrimEnd('.'),
        };

    private static bool IsOutOfMemory(Exception? error) =>
        error is OutOfMemoryException || (error is not null && IsOutOfMemory(error.InnerException));

    /// <summary>The libraries word bad arguments themselves. The runtime throws these kinds only from its own code.</summary>
    private static bool IsWordedHere(Exception error)
    {
        var isOwnKind = IsOurs(error.GetType().Namespace);
        var isBadArgument = error is ArgumentException or FormatException or InvalidOperationException;
        return isOwnKind || (isBadArgument && IsOurs(ThrowingAssembly(error)));
    }

    /// <summary><see cref="Exception.Source"/> is unknown in a native executable.</summary>
    private static string? ThrowingAssembly(Exception error) =>
        new StackTrace(error).GetFrame(0) is { } frame
            ? DiagnosticMethodInfo.Create(frame)?.DeclaringAssemblyName
            : null;

    private static bool IsOurs(string? name) => name?.StartsWith(Product, StringComparison.Ordinal) == true;

    private static string PathIn(Exception error) => $"{FindPath(error) ?? "An input or output"}: ";

    /// <summary>The runtime gives the path only within its message.</summary>
    private static string? FindPath(Exception error) =>
        Quoted().Match(error.Message) is { Success: true } match ? match.Groups[1].Value : null;

    [GeneratedRegex("'(.+)'")]
    private static partial Regex Quoted();

    [GeneratedRegex(@" \(Parameter '\w+'\).*", RegexOptions.Singleline)]
    private static partial Regex ParameterName();
}
