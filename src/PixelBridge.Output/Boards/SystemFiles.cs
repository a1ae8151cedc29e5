using System.Globalization;

namespace PixelBridge.Output.Boards;

/// <summary>Reads what the kernel's files say about this machine. Whatever cannot be read is given as null.</summary>
/// <param name="root">The folder that stands for "/".</param>
internal sealed class SystemFiles(string root = "/")
{
    public int? SpiBufferSize => ReadNumber("/sys/module/spidev/parameters/bufsiz");

    /// <summary>The user whose access to the files is judged, or null if that is the user of this process.</summary>
    public Account? User { get; private init; }

    public SystemFiles SeenBy(Account user) => new(root) { User = user };

    /// <summary>Whether the display driver has made a frame buffer for the kernel's text console.</summary>
    public bool HasTextConsole => List("/sys/class/graphics", "fb*").Any(buffer => Read($"{buffer}/name")?.Contains("vc4") == true);

    public string PathOf(string absolute) => Path.Join(root.TrimEnd('/'), absolute);

    public Board ReadBoard()
    {
        var compatible = Read("/sys/firmware/devicetree/base/compatible")?.Split('\0') ?? [];
        var model = Read("/sys/firmware/devicetree/base/model")?.Trim('\0', '\n');
        return new Board(FamilyOf(compatible), model ?? Board.Unknown.Name);
    }

    /// <summary>Looks for the link "dma:tx", which exists only while the bus's driver holds its DMA channels.</summary>
    /// <returns>Whether the bus has DMA, or null if the kernel has no such bus.</returns>
    public bool? HasDma(int bus)
    {
        var device = PathOf($"/sys/class/spi_master/spi{bus}/device");
        return Directory.Exists(device) ? Path.Exists(Path.Join(device, "dma:tx")) : null;
    }

    /// <summary>Lists the entries of a folder that match a pattern, sorted, as paths that start at "/".</summary>
    public string[] List(string folder, string pattern)
    {
        try
        {
            var entries = Directory.EnumerateFileSystemEntries(PathOf(folder), pattern);
            return [.. entries.Select(path => $"{folder}/{Path.GetFileName(path)}").Order()];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    public int? ReadNumber(string path) =>
        int.TryParse(Read(path), NumberStyles.Integer, CultureInfo.InvariantCulture, out var number) ? number : null;

    public string? Read(string path)
    {
        try
        {
            return File.Exists(PathOf(path)) ? File.ReadAllText(PathOf(path)) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <param name="compatible">The names under "compatible" in the device tree, one of which is the processor's.</param>
    private static BoardFamily FamilyOf(string[] compatible)
    {
        if (compatible.Contains("brcm,bcm2712"))
        {
            return BoardFamily.Pi5;
        }

        if (compatible.Contains("brcm,bcm2711"))
        {
            return BoardFamily.Pi4;
        }

        if (compatible.Contains("brcm,bcm2837") || compatible.Contains("brcm,bcm2710"))
        {
            return BoardFamily.Pi3;
        }

        return BoardFamily.Unknown;
    }
}
