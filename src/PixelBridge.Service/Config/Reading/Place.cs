namespace PixelBridge.Service.Config.Reading;

/// <summary>Where something stands in the config file.</summary>
/// <param name="Line">The line, counted from 1.</param>
/// <param name="Path">The keys that lead to it, such as "outputs[0].pixels".</param>
internal sealed record Place(int Line, string Path)
{
    public static Place Of(ConfigNode node) => new(node.Line, node.Path);
}
