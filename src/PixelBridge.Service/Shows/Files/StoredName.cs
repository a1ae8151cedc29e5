using System.Text;
using System.Text.Unicode;

namespace PixelBridge.Service.Shows.Files;

/// <summary>
/// Converts between a show's name and the bytes of its file's name. Names are UTF-8, but a zip archive or a share from Windows can
/// leave one in Windows-1252. Such a file goes by its decoded name: the bytes 53 FC DF are the name "Süß".
/// </summary>
internal static class StoredName
{
    private static readonly Lazy<Encoding> Windows1252 = new(() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!);

    public static string Decode(byte[] stored) =>
        Utf8.IsValid(stored) ? Encoding.UTF8.GetString(stored) : Windows1252.Value.GetString(stored);

    /// <summary>Every way to store the name that <see cref="Decode"/> turns back into it. UTF-8 is the first.</summary>
    public static List<byte[]> Spellings(string name)
    {
        List<byte[]> spellings = [Encoding.UTF8.GetBytes(name)];
        if (!Ascii.IsValid(name))
        {
            var windowsSpelling = Windows1252.Value.GetBytes(name);
            if (Decode(windowsSpelling) == name)
            {
                spellings.Add(windowsSpelling);
            }
        }

        return spellings;
    }
}
