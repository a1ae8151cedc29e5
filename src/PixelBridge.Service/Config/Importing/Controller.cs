namespace PixelBridge.Service.Config.Importing;

/// <summary>A controller of xlights_networks.xml.</summary>
/// <param name="Settings">The controller's element. An old file has none, and then this has no attributes.</param>
internal sealed record Controller(string Name, XlightsElement Settings, List<XlightsNetwork> Networks)
{
    public string Address => Settings["IP"] ?? Networks.FirstOrDefault()?.Address ?? "";

    public string QuotedName => ImportNotes.Quote(Name);

    /// <summary>Without full control, a setting that a model leaves out is whatever was set on the controller itself.</summary>
    public bool IsUnderFullControl => Settings.IsTrue("FullxLightsControl");

    /// <summary>Whether a model takes the settings that it leaves out from the model just before it.</summary>
    public bool ModelsInheritSettings => Settings["Vendor"] is "Falcon" or "Advatek" or "PixLite";

    public bool IsInactive => Settings["ActiveState"] == "Inactive";

    public bool IsMulticast => Address.Equals("MULTICAST", StringComparison.OrdinalIgnoreCase);

    public bool HasChannel(long channel) => Networks.Count > 0 && channel >= Networks[0].FirstChannel && channel < Networks[^1].EndChannel;

    /// <summary>The index of the network that holds one of this controller's channels.</summary>
    public int NetworkIndexOf(long channel) => XlightsNetwork.IndexOfChannel(Networks, channel);
}
