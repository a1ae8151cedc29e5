namespace PixelBridge.Service.Shows.Fseq;

/// <summary>Recognises the files that people take for shows, and says what to use in their place.</summary>
internal static class ForeignFiles
{
    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    public static bool IsFseq(ReadOnlySpan<byte> start) => start.StartsWith("PSEQ"u8) || start.StartsWith("FSEQ"u8);

    /// <param name="start">The first bytes of a file that is not FSEQ.</param>
    public static FseqException Explain(ReadOnlySpan<byte> start)
    {
        if (start.IsEmpty)
        {
            return FseqException.Empty();
        }

        if (start.StartsWith("ESEQ"u8))
        {
            return new("is an ESEQ effect for one model, not a show. Save the whole sequence in xLights, and use its .fseq file.");
        }

        if (start.StartsWith("PK"u8))
        {
            return new("is a zip archive, not a show. Unpack it, and use the .fseq file from it; xLights renders one.");
        }

        if (IsXml(start))
        {
            return new(
                "is XML, such as an xLights .xsq sequence, and holds no frames. Render and save it in xLights, and use the .fseq file."
            );
        }

        return new("is not an FSEQ file: it does not begin with PSEQ. Use the .fseq file that xLights, Vixen or FPP makes.");
    }

    private static bool IsXml(ReadOnlySpan<byte> start)
    {
        var text = start.StartsWith(ByteOrderMark) ? start[ByteOrderMark.Length..] : start;
        return text.TrimStart(" \t\r\n"u8).StartsWith("<"u8);
    }
}
