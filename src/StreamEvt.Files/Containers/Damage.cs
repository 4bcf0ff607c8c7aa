using ExcelDataReader.Exceptions;

namespace StreamEvt.Files.Containers;

/// <summary>Puts into words what the libraries for packed and binary formats throw.</summary>
internal static class Damage
{
    public const string TooLarge = "it unpacks to more than 256 MB plus 200 times its size";

    public static long MostUnpacked(long packed) => (256L << 20) + 200 * packed;

    /// <summary>They throw all kinds of error on damaged bytes.</summary>
    public static bool MayCause(Exception error) => error is not (InputException or OperationCanceledException);

    public static string CauseOf(Exception error, bool isPlainText) =>
        error switch
        {
            InvalidDataException { Message: TooLarge } => TooLarge,
            InvalidPasswordException => "it is locked with a password. Save a copy without one",
            DllNotFoundException => "the library that reads this format is not built for this system",
            OutOfMemoryException => "it is damaged, or needs more memory than there is",
            IOException when isPlainText => "the disk or the pipe failed",
            _ => "it is damaged, cut short or of a kind that is not read. Fetch it again, or save it as CSV",
        };
}
