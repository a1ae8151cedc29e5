using System.Text;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>The rules for a show's name, which is its file's name. Names come from the network, so none may be usable as a path.</summary>
internal static class ShowName
{
    public const string Extension = ".fseq";
    public const int MostBytes = 255;
    public const string Form =
        "a file name that ends in .fseq, such as \"song.fseq\", with no slash and no leading dot, of 255 bytes at most";

    public static bool IsValid(string name) =>
        HasExtension(name)
        && name[0] != '.'
        && name.All(character => character is not ('/' or '\\') && Words.IsPrintable(character))
        && Encoding.UTF8.GetByteCount(name) <= MostBytes;

    /// <summary>Adds the extension to a name that someone has typed without it.</summary>
    public static string WithExtension(string name) => HasExtension(name) ? name : name + Extension;

    public static string Quote(string name) => Words.Quote(name, MostBytes);

    private static bool HasExtension(string name) => name.EndsWith(Extension, StringComparison.OrdinalIgnoreCase);
}
