namespace PixelBridge.Service.Config.Importing;

/// <summary>Describes one of the two files of a show folder that an import reads.</summary>
/// <param name="Root">The name of the file's outermost element.</param>
/// <param name="KeptPaths">The elements that the import needs, each written as "parent/child". All others are skipped.</param>
internal sealed record XlightsFile(string Name, string Root, string[] KeptPaths)
{
    public const int LargestBytes = 32 * 1024 * 1024;

    /// <summary>The most models in the one file, and the most universes in the other.</summary>
    public const int MostEntries = 50_000;

    public static XlightsFile Networks { get; } =
        new("xlights_networks.xml", "Networks", ["Networks/Controller", "Networks/network", "Controller/network"]);

    public static XlightsFile Models { get; } =
        new("xlights_rgbeffects.xml", "xrgb", ["xrgb/models", "models/model", "model/ControllerConnection"]);

    public ImportException TooLarge() =>
        new($"{Name} is larger than the limit of {LargestBytes / 1024 / 1024} MB. Import from a copy of the show with fewer models.");

    public ImportException TooManyEntries() =>
        new($"{Name} has more than the limit of {MostEntries:N0} models or universes. Import from a copy of the show with fewer.");
}
