using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Sacn;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config.Reading;
using Keys = PixelBridge.Service.Config.TopKeys;

namespace PixelBridge.Service.Config;

/// <summary>Reads a whole config into records.</summary>
internal static class ConfigReader
{
    /// <returns>The config with those outputs that have no error, and by its name where each of them stands in the file.</returns>
    public static (BridgeConfig Config, Dictionary<string, ConfigNode> OutputNodes) Read(ConfigNode node, Problems problems)
    {
        var root = new Section(node, Keys.Root, problems);
        if (NumberKey.Parse(root[Keys.Version]?.Scalar) > Keys.Version.Max)
        {
            root.Error(
                Keys.Version,
                $"This PixelBridge reads format version {Keys.Version.Max}. "
                    + $"Upgrade it, or if the file is not from a newer one, write {Keys.Version.Max} here."
            );
        }
        else
        {
            root.Get(Keys.Version);
        }

        var (artNetSection, sacnSection, web) = (root.Child(Keys.ArtNet), root.Child(Keys.Sacn), root.Child(Keys.Web));
        var artNet = new ArtNetSettings(
            artNetSection.Get(Keys.Enabled) ?? true,
            artNetSection.Get(Keys.Port) ?? ArtNetReader.Port,
            (ushort)(artNetSection.Get(Keys.Oem) ?? NodeIdentity.UnregisteredOem),
            (ushort)(artNetSection.Get(Keys.Esta) ?? NodeIdentity.PrototypeEsta)
        );
        var sacn = new SacnSettings(
            sacnSection.Get(Keys.Enabled) ?? true,
            sacnSection.Get(Keys.Port) ?? SacnReader.Port,
            sacnSection.Get(Keys.Ipv6) ?? false
        );
        var listen = web.Get(Keys.Listen) ?? (null, WebSettings.DefaultPort);
        var nodes = new Dictionary<string, ConfigNode>();
        var outputs = ReadOutputs(root, new SegmentReader(artNet.Enabled, sacn.Enabled), nodes);
        var config = new BridgeConfig(
            root.Text(Keys.Name) ?? Environment.MachineName,
            new((root.Values<string>(Keys.Interfaces) ?? []).Distinct()),
            artNet,
            sacn,
            root.Child(Keys.Ddp).Get(Keys.Port) ?? DdpPacket.Port,
            new WebSettings(web.Get(Keys.Enabled) ?? true, listen.Address, listen.Port, web.Get(Keys.ProtectReading) ?? false),
            ReadRules(root, artNetSection, sacnSection),
            root.Get(Keys.AlignLatch) ?? false,
            ShowKeys.Read(root),
            new(outputs)
        );
        CheckPorts(root, config);
        return (config, nodes);
    }

    private static List<OutputSettings> ReadOutputs(Section root, SegmentReader segments, Dictionary<string, ConfigNode> nodes)
    {
        var supplies = new SupplyReader(root);
        var reader = new OutputReader(ChipReader.Read(root), supplies, segments);
        var outputs = new List<OutputSettings>();
        foreach (var (index, node) in (root.Items(Keys.Outputs) ?? []).Index())
        {
            if (reader.Read(new Section(node, OutputKeys.Output, root.Problems), index) is { } settings)
            {
                outputs.Add(settings);
                nodes[settings.Name] = node;
            }
        }

        supplies.Warn(root.Problems);
        if (reader.Pixels <= Limits.Pixels && segments.UniverseCount <= Limits.Universes)
        {
            return outputs;
        }

        var (limit, what) = reader.Pixels > Limits.Pixels ? (Limits.Pixels, "pixels") : (Limits.Universes, "universes and DDP segments");
        root.Error(Keys.Outputs, $"The outputs have more than the limit of {limit} {what}. Spread them over more boxes.");
        return [];
    }

    private static SourceRules ReadRules(Section root, Section artNet, Section sacn)
    {
        var defaults = new SourceRules();
        return new SourceRules
        {
            Merge = root.Get(Keys.Merge) ?? defaults.Merge,
            ArtNetPriority = (byte?)artNet.Get(Keys.Priority) ?? defaults.ArtNetPriority,
            ArtNetTimeout = artNet.Seconds(Keys.Timeout) ?? defaults.ArtNetTimeout,
            ObeyArtAddress = artNet.Get(Keys.RemoteCommands) ?? defaults.ObeyArtAddress,
            SacnTimeout = sacn.Seconds(Keys.Timeout) ?? defaults.SacnTimeout,
            SamplingPeriod = sacn.Seconds(Keys.Sampling) ?? defaults.SamplingPeriod,
            WaitForPriorities = sacn.Seconds(Keys.WaitForPriorities) ?? defaults.WaitForPriorities,
            FreezeOnSyncLoss = sacn.Get(Keys.OnSyncLoss) == SyncLoss.Freeze,
        };
    }

    private static void CheckPorts(Section root, BridgeConfig config)
    {
        var usesDdp = config.Outputs.Any(output => output.Segments.Any(segment => segment.Start is DdpAddress));
        Listener[] listeners =
        [
            new(Keys.ArtNet, config.ArtNet.Enabled, config.ArtNet.Port),
            new(Keys.Sacn, config.Sacn.Enabled, config.Sacn.Port),
            new(Keys.Ddp, usesDdp, config.DdpPort),
        ];
        foreach (var clash in listeners.Where(listener => listener.On).GroupBy(listener => listener.Port).Where(same => same.Count() > 1))
        {
            root.Error(
                clash.First(listener => root[listener.Key] is not null).Key,
                $"\"{clash.First().Key.Name}\" and \"{clash.Last().Key.Name}\" both use UDP port {clash.Key}. Give each its own \"port\"."
            );
        }
    }

    private sealed record Listener(SectionKey Key, bool On, int Port);
}
