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

/// <summary>Reads a whole config into records, and reports every error in it.</summary>
internal static class ConfigReader
{
    /// <returns>The config with those outputs that have no error, and each of those outputs' node in the file by its name.</returns>
    public static (BridgeConfig Config, Dictionary<string, ConfigNode> OutputNodes) Read(ConfigNode node, Problems problems)
    {
        var root = new Section(node, Keys.Root, problems);
        CheckVersion(root);

        var artNetSection = root.Child(Keys.ArtNet);
        var sacnSection = root.Child(Keys.Sacn);
        var artNet = ReadArtNet(artNetSection);
        var sacn = ReadSacn(sacnSection);
        var web = ReadWeb(root.Child(Keys.Web));
        var outputNodes = new Dictionary<string, ConfigNode>();
        var outputs = ReadOutputs(root, new SegmentReader(artNet.Enabled, sacn.Enabled), outputNodes);
        var name = root.Text(Keys.Name) ?? Environment.MachineName;
        var interfaces = root.Values<string>(Keys.Interfaces) ?? [];
        var config = new BridgeConfig(
            name,
            new ValueList<string>(interfaces.Distinct()),
            artNet,
            sacn,
            DdpPort: root.Child(Keys.Ddp).Get(Keys.Port) ?? DdpPacket.Port,
            web,
            ReadRules(root, artNetSection, sacnSection),
            AlignLatch: root.Get(Keys.AlignLatch) ?? false,
            ShowKeys.Read(root),
            new ValueList<OutputSettings>(outputs)
        );
        CheckPorts(root, config);
        return (config, outputNodes);
    }

    private static void CheckVersion(Section root)
    {
        var newestKnown = Keys.Version.Max;
        if (NumberKey.Parse(root[Keys.Version]?.Scalar) > newestKnown)
        {
            root.Error(
                Keys.Version,
                $"This PixelBridge reads format version {newestKnown}. "
                    + $"Upgrade it, or if the file is not from a newer one, write {newestKnown} here."
            );
            return;
        }

        // Reading the key reports any other bad value.
        root.Get(Keys.Version);
    }

    private static ArtNetSettings ReadArtNet(Section section) =>
        new(
            Enabled: section.Get(Keys.Enabled) ?? true,
            Port: section.Get(Keys.Port) ?? ArtNetReader.Port,
            Oem: (ushort)(section.Get(Keys.Oem) ?? NodeIdentity.UnregisteredOem),
            Esta: (ushort)(section.Get(Keys.Esta) ?? NodeIdentity.PrototypeEsta)
        );

    private static SacnSettings ReadSacn(Section section) =>
        new(
            Enabled: section.Get(Keys.Enabled) ?? true,
            Port: section.Get(Keys.Port) ?? SacnReader.Port,
            Ipv6: section.Get(Keys.Ipv6) ?? false
        );

    private static WebSettings ReadWeb(Section section)
    {
        var listen = section.Get(Keys.Listen);
        return new WebSettings(
            Enabled: section.Get(Keys.Enabled) ?? true,
            Address: listen?.Address,
            Port: listen?.Port ?? WebSettings.DefaultPort,
            ProtectReading: section.Get(Keys.ProtectReading) ?? false
        );
    }

    /// <param name="outputNodes">The node of each output that is returned is added to this, by the output's name.</param>
    private static List<OutputSettings> ReadOutputs(Section root, SegmentReader segments, Dictionary<string, ConfigNode> outputNodes)
    {
        var supplies = new SupplyReader(root);
        var reader = new OutputReader(ChipReader.Read(root), supplies, segments);
        var nodes = root.Items(Keys.Outputs) ?? [];
        var outputs = new List<OutputSettings>();
        foreach (var (index, node) in nodes.Index())
        {
            var section = new Section(node, OutputKeys.Output, root.Problems);
            if (reader.Read(section, index) is { } settings)
            {
                outputs.Add(settings);
                outputNodes[settings.Name] = node;
            }
        }

        supplies.WarnOfUselessLimits(root.Problems);
        if (reader.TotalPixels > Limits.Pixels)
        {
            ReportLimit(root, $"{Limits.Pixels} pixels");
            return [];
        }

        if (segments.UniverseCount > Limits.Universes)
        {
            ReportLimit(root, $"{Limits.Universes} universes and DDP segments");
            return [];
        }

        return outputs;
    }

    private static void ReportLimit(Section root, string limit) =>
        root.Error(Keys.Outputs, $"The outputs have more than the limit of {limit}. Spread them over more boxes.");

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

    /// <summary>Reports protocols that would listen on the same UDP port.</summary>
    private static void CheckPorts(Section root, BridgeConfig config)
    {
        var usesDdp = config.Outputs.SelectMany(output => output.Segments).Any(segment => segment.Start is DdpAddress);
        ProtocolPort[] protocols =
        [
            new(Keys.ArtNet, config.ArtNet.Enabled, config.ArtNet.Port),
            new(Keys.Sacn, config.Sacn.Enabled, config.Sacn.Port),
            new(Keys.Ddp, usesDdp, config.DdpPort),
        ];
        foreach (var samePort in protocols.Where(protocol => protocol.IsUsed).GroupBy(protocol => protocol.Port))
        {
            var sections = samePort.Select(protocol => protocol.Section).ToArray();
            if (sections.Length > 1)
            {
                // The default ports all differ, so at least one of these sections is in the file.
                root.Error(
                    sections.First(root.Has),
                    $"\"{sections[0].Name}\" and \"{sections[^1].Name}\" both use UDP port {samePort.Key}. Give each its own \"port\"."
                );
            }
        }
    }

    private sealed record ProtocolPort(SectionKey Section, bool IsUsed, int Port);
}
