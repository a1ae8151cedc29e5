using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using System.Xml;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Reads the elements that an import needs from one of a show's XML files, within limits of time and memory.</summary>
internal static partial class XlightsFileReader
{
    private const int DeepestNesting = 64;
    private const int MostDifferentNames = 20_000;

    /// <summary>Each model may have a connection, and each universe a controller. The models also have one element around them.</summary>
    private const int MostKeptElements = (2 * XlightsFile.MostEntries) + 1;

    /// <summary>No real name, start or setting is this long. Longer values are cut, because each string reads them again.</summary>
    private const int LongestValue = 1000;

    /// <summary>The XML declaration and any DTD are looked for in this many bytes at the start of the file.</summary>
    private const int PrologBytes = 4096;

    private const int LongestQuotedError = 200;
    private const string SaveAgain = "Save the show in xLights, or take the file from its Backup folder.";

    /// <param name="notes">A line is added to this if the file's encoding had to be guessed.</param>
    /// <exception cref="ImportException">The file cannot be read, or it is past a limit.</exception>
    public static XlightsElement Read(XlightsFile file, byte[] bytes, List<string> notes)
    {
        if (bytes.Length > XlightsFile.LargestBytes)
        {
            throw file.TooLarge();
        }

        var encoding = EncodingOf(file, bytes, notes);
        using var text = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: false);
        while (text.Peek() is '\uFEFF' or ' ' or '\t' or '\r' or '\n')
        {
            text.Read();
        }

        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            NameTable = new LimitedNameTable(file),
        };
        try
        {
            using var reader = XmlReader.Create(text, settings);
            if (reader.MoveToContent() != XmlNodeType.Element || reader.Name != file.Root)
            {
                throw new ImportException(
                    $"This is not {file.Name}: it starts with {Words.Quote(reader.Name)}, not \"{file.Root}\". Check which file is which."
                );
            }

            return ReadKeptElements(file, reader);
        }
        catch (XmlException) when (bytes.Length == 0)
        {
            throw new ImportException($"{file.Name} is empty. {SaveAgain}");
        }
        catch (XmlException) when (Prolog(bytes, encoding).Contains("<!DOCTYPE", StringComparison.OrdinalIgnoreCase))
        {
            throw new ImportException($"{file.Name} has a DTD (<!DOCTYPE>), which xLights never writes. Remove it.");
        }
        catch (XmlException error)
        {
            var reason = Words.Printable(error.Message, LongestQuotedError);
            throw new ImportException($"{file.Name} cannot be read as XML: {reason} {SaveAgain}");
        }
    }

    private static XlightsElement ReadKeptElements(XlightsFile file, XmlReader reader)
    {
        var root = new XlightsElement(file.Root);

        // These are the kept elements that lead to the reader's place, one for each depth.
        var ancestors = new List<XlightsElement> { root };
        var keptCount = 0;
        while (reader.Read() && reader.Depth > 0)
        {
            if (reader.Depth > DeepestNesting)
            {
                throw new ImportException(
                    $"{file.Name} is nested deeper than the limit of {DeepestNesting}. Save the show in xLights again."
                );
            }

            var isInsideSkippedElement = reader.Depth > ancestors.Count;
            if (reader.NodeType != XmlNodeType.Element || isInsideSkippedElement)
            {
                continue;
            }

            ancestors.RemoveRange(reader.Depth, ancestors.Count - reader.Depth);
            var parent = ancestors[^1];
            if (!file.KeptPaths.Contains($"{parent.Name}/{reader.Name}"))
            {
                continue;
            }

            keptCount++;
            if (keptCount > MostKeptElements)
            {
                throw file.TooManyEntries();
            }

            var element = ReadElement(reader);
            parent.Children.Add(element);
            ancestors.Add(element);
        }

        return root;
    }

    private static XlightsElement ReadElement(XmlReader reader)
    {
        var element = new XlightsElement(reader.Name);
        while (reader.MoveToNextAttribute())
        {
            var value = reader.Value;
            if (value.Length > LongestValue && !ModelTypes.IsListOfNodes(reader.Name))
            {
                value = value[..LongestValue];
            }

            element.Attributes.TryAdd(reader.Name, value);
        }

        return element;
    }

    /// <summary>
    /// An editor that saves in another encoding leaves the XML declaration as it was. So the declaration is believed only when the bytes
    /// are not Unicode.
    /// </summary>
    private static Encoding EncodingOf(XlightsFile file, byte[] bytes, List<string> notes)
    {
        var detected = ConfigText.EncodingOf(bytes);
        if (detected is UnicodeEncoding or UTF32Encoding || Utf8.IsValid(bytes))
        {
            return detected;
        }

        var declaredName = DeclaredEncoding().Match(Prolog(bytes, Encoding.Latin1)).Groups[1].Value;
        if (declaredName.Equals("ISO-8859-1", StringComparison.OrdinalIgnoreCase))
        {
            declaredName = "windows-1252";
        }

        if (CodePagesEncodingProvider.Instance.GetEncoding(declaredName) is { } declared)
        {
            return declared;
        }

        notes.Add(
            $"{file.Name} is not UTF-8, so its encoding was guessed to be {detected.WebName.ToUpperInvariant()}. "
                + "If names look wrong, save it as UTF-8."
        );
        return detected;
    }

    private static string Prolog(byte[] bytes, Encoding encoding) => encoding.GetString(bytes, 0, Math.Min(bytes.Length, PrologBytes));

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")]
    private static partial Regex DeclaredEncoding();

    /// <summary>
    /// XmlReader's time for one element grows with the square of the number of its attributes. The name table is the only place where
    /// it can be stopped part of the way through an element.
    /// </summary>
    private sealed class LimitedNameTable(XlightsFile file) : NameTable
    {
        private int _count;

        public override string Add(char[] key, int start, int len)
        {
            if (Get(key, start, len) is { } known)
            {
                return known;
            }

            _count++;
            if (_count > MostDifferentNames)
            {
                throw new ImportException(
                    $"{file.Name} has more than the limit of {MostDifferentNames:N0} different attributes. Save the show in xLights again."
                );
            }

            return base.Add(key, start, len);
        }
    }
}
