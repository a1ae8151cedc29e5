using System.Runtime.InteropServices;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>A universe, or a DDP controller's whole range. Absolute channels count from 1 through all the networks of a show.</summary>
internal sealed record NetworkSpan(string Type, string Address, int Universe, long First, int Channels, bool KeepsNumbers)
{
    public long End => First + Channels;

    public bool IsDdp => Type == "DDP";

    public bool HasUniverses => Type is "E131" or "ArtNet";

    /// <returns>The index of the one that holds the channel, or their count if it is past them all.</returns>
    public static int Find(List<NetworkSpan> networks, long channel) =>
        ~CollectionsMarshal.AsSpan(networks).BinarySearch(new Before(channel));

    public bool Follows(NetworkSpan earlier) => (Type, Address, Universe) == (earlier.Type, earlier.Address, earlier.Universe + 1);

    private readonly struct Before(long channel) : IComparable<NetworkSpan>
    {
        public int CompareTo(NetworkSpan? other) => channel < other!.End ? -1 : 1;
    }
}

/// <param name="Settings">Empty in an old file.</param>
internal sealed record Controller(string Name, Element Settings, List<NetworkSpan> Networks)
{
    public string Address => Settings["IP"] ?? Networks.FirstOrDefault()?.Address ?? "";

    public string Quoted => Words.Quote(Name, 100);

    /// <summary>Without this, a setting that a model leaves out is whatever was set on the controller itself.</summary>
    public bool IsUnderFullControl => Settings.Is("FullxLightsControl");

    /// <summary>Whether a model takes the settings that it leaves out from the one just before it.</summary>
    public bool CarriesSettingsOn => Settings["Vendor"] is "Falcon" or "Advatek" or "PixLite";

    public bool IsInactive => Settings["ActiveState"] == "Inactive";

    public bool IsMulticast => Address.Equals("MULTICAST", StringComparison.OrdinalIgnoreCase);

    public bool Has(long channel) => Networks.Count > 0 && channel >= Networks[0].First && channel < Networks[^1].End;

    /// <summary>The index of the network that holds a channel which this controller <see cref="Has"/>.</summary>
    public int IndexOf(long channel) => NetworkSpan.Find(Networks, channel);
}
