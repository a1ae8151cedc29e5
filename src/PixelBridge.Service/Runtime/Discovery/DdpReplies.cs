using System.Text;
using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Runtime.Discovery;

/// <summary>
/// Makes the replies to DDP's queries. Their JSON holds only numbers, addresses and fixed words, so nothing needs escaping.
/// </summary>
internal static class DdpReplies
{
    /// <summary>xLights reads only 1,024 bytes of a reply.</summary>
    private const int MostPorts = 16;

    /// <summary>A query for anything but the status or the config gets an empty reply.</summary>
    public static byte[] To(byte queryId, BridgePlan plan, LinkAddress ownAddress, byte[] mac)
    {
        var json = queryId switch
        {
            DdpPacket.StatusId => StatusJson(mac),
            DdpPacket.ConfigId => ConfigJson(plan, ownAddress),
            _ => "",
        };
        return DdpPacket.Reply(queryId, Encoding.UTF8.GetBytes(json));
    }

    private static string StatusJson(byte[] macBytes)
    {
        var version = Product.Version;
        var mac = string.Join(':', macBytes.Select(part => $"{part:x2}"));
        return $$$"""
            {"status":{"man":"PixelBridge","mod":"PixelBridge","ver":"{{{version}}}","mac":"{{{mac}}}","push":true,"ntp":false}}
            """;
    }

    private static string ConfigJson(BridgePlan plan, LinkAddress own)
    {
        var segments = plan.Outputs.SelectMany(output => output.Settings.Segments);
        var ports = segments
            .Where(segment => segment.Start is DdpAddress)
            .Take(MostPorts)
            .Select((segment, index) => $$"""{"port":{{index}},"ts":0,"l":{{segment.InputPixels}},"ss":{{segment.Start.Offset}}}""");
        return $$$"""{"config":{"ip":"{{{own.Address}}}","nm":"{{{own.Mask}}}","ports":[{{{string.Join(',', ports)}}}]}}""";
    }
}
