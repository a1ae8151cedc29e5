namespace PixelBridge.Service.Shows.Fseq;

/// <summary>Says why a file cannot be played. The message is written to follow the file's name.</summary>
internal sealed class FseqException(string message) : Exception(message)
{
    private const string Cure = "Copy it again, or render it again in the program that made it.";

    public static FseqException Empty() => new($"is empty. {Cure}");

    public static FseqException Damaged(string how) => new($"is damaged: {how}. {Cure}");

    public static FseqException CutOff(string where) => new($"is cut off: {where}. {Cure}");

    public static FseqException PastLimit(string has, string limit, string cure) => new($"has {has}, and the limit is {limit}. {cure}");
}
