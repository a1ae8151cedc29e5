using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using System.Xml;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>One of a show folder's two files. Only the elements that <paramref name="Paths"/> has as "parent/child" are kept.</summary>
internal sealed partial record XlightsFile(string Name, string Root, params string[] Paths)
{
    public const int LargestBytes = 32 * 1024 * 1024;

    /// <summary>Of models in one file, and of universes in the other.</summary>
    public const int MostEntries = 50_000;

    private const int DeepestNesting = 64;
    private const int MostNames = 20_000;

    /// <summary>No name, start or setting is so long, and they are read again for each string.</summary>
    private const int LongestValue = 1000;

    public static XlightsFile Networks { get; } =
        new("xlights_networks.xml", "Networks", "Networks/Controller", "Networks/network", "Controller/network");

    public static XlightsFile Models { get; } =
        new("xlights_rgbeffects.xml", "xrgb", "xrgb/models", "models/model", "model/ControllerConnection");

    public ImportException TooLarge() =>
        new($"{Name} is larger than the limit of {LargestBytes / 1024 / 1024} MB. Import from a copy of the show with fewer models.");

    public ImportException TooMany() =>
        new($"{Name} has more than the limit of {MostEntries:N0} models or universes. Import from a copy of the show with fewer.");

    /// <param name="notes">Gets a line if the encoding had to be guessed.</param>
    public Element Read(byte[] bytes, List<string> notes)
    {
        if (bytes.Length > LargestBytes)
        {
            throw TooLarge();
        }

        using var text = new StreamReader(new MemoryStream(bytes), EncodingOf(bytes, notes), detectEncodingFromByteOrderMarks: false);
        while (text.Peek() is '\uFEFF' or ' ' or '\t' or '\r' or '\n')
        {
            text.Read();
        }

        try
        {
            using var reader = XmlReader.Create(
                text,
                new XmlReaderSettings
                {
                    DtdProcessing = DtdProcessing.Prohibit,
                    XmlResolver = null,
                    NameTable = new LimitedNames(Name),
                }
            );
            return reader.MoveToContent() == XmlNodeType.Element && reader.Name == Root
                ? ReadRoot(reader)
                : throw new ImportException(
                    $"This is not {Name}: it starts with {Words.Quote(reader.Name)}, not \"{Root}\". Check which file is which."
                );
        }
        catch (XmlException error)
        {
            throw new ImportException(
                bytes.Length == 0 ? $"{Name} is empty. Save the show in xLights, or take the file from its Backup folder."
                : error.Message.Contains("DTD", StringComparison.Ordinal)
                    ? $"{Name} has a DTD (<!DOCTYPE>), which xLights never writes. Remove it."
                : $"{Name} cannot be read as XML: {Words.Printable(error.Message, 200)} Save the show in xLights, or take the file from its Backup folder."
            );
        }
    }

    private Element ReadRoot(XmlReader reader)
    {
        // The kept elements that lead to the reader's place, one for each depth.
        var (open, kept) = (new List<Element> { Element.Empty(Root) }, 0);
        while (reader.Read() && reader.Depth > 0)
        {
            if (reader.Depth > DeepestNesting)
            {
                throw new ImportException($"{Name} is nested deeper than the limit of {DeepestNesting}. Save the show in xLights again.");
            }

            if (reader.NodeType != XmlNodeType.Element || reader.Depth > open.Count)
            {
                continue;
            }

            open.RemoveRange(reader.Depth, open.Count - reader.Depth);
            if (Paths.Contains($"{open[^1].Name}/{reader.Name}"))
            {
                // A model has its connection, and a universe may have a controller to itself.
                var element = ++kept <= (2 * MostEntries) + 1 ? Element.Empty(reader.Name) : throw TooMany();
                while (reader.MoveToNextAttribute())
                {
                    var isWhole = reader.Value.Length <= LongestValue || ModelTypes.IsList(reader.Name);
                    element.Attributes.TryAdd(reader.Name, isWhole ? reader.Value : reader.Value[..LongestValue]);
                }

                open[^1].Children.Add(element);
                open.Add(element);
            }
        }

        return open[0];
    }

    // An editor that saves in another encoding leaves the declaration as it was, so that counts only when the bytes are not Unicode.
    private Encoding EncodingOf(byte[] bytes, List<string> notes)
    {
        var found = ConfigText.EncodingOf(bytes);
        if (found is UnicodeEncoding or UTF32Encoding || Utf8.IsValid(bytes))
        {
            return found;
        }

        var name = Declaration().Match(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 200))).Groups[1].Value;
        if (
            CodePagesEncodingProvider.Instance.GetEncoding(
                name.Equals("ISO-8859-1", StringComparison.OrdinalIgnoreCase) ? "windows-1252" : name
            ) is
            { } declared
        )
        {
            return declared;
        }

        notes.Add(
            $"{Name} is not UTF-8, so its encoding was guessed to be {found.WebName.ToUpperInvariant()}. If names look wrong, save it as UTF-8."
        );
        return found;
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")]
    private static partial Regex Declaration();

    /// <summary>The reader's time for one element grows with the square of its attributes, and only here can it be stopped early.</summary>
    private sealed class LimitedNames(string file) : NameTable
    {
        private int _count;

        public override string Add(char[] key, int start, int len) =>
            Get(key, start, len)
            ?? (
                ++_count <= MostNames
                    ? base.Add(key, start, len)
                    : throw new ImportException(
                        $"{file} has more than the limit of {MostNames:N0} different attributes. Save the show in xLights again."
                    )
            );
    }
}
