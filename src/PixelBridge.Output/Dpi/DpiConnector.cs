using System.ComponentModel;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Dpi;

/// <summary>The DPI output of the vc4 display driver, on a card that this process has open and may set the mode of.</summary>
/// <param name="Crtc">The ID of the display controller that can feed this connector.</param>
/// <param name="ListsModes">Whether the connector offers a display mode, which other programs could use to draw on the pins.</param>
internal sealed unsafe record DpiConnector(IDeviceFile Card, uint Id, uint Crtc, bool ListsModes)
{
    private const int MostIds = 32;
    private const int LongestDriverName = 32;

    /// <summary>Tries every card, because the right one's number varies and a Pi 4 has a second card that only renders.</summary>
    /// <exception cref="DeviceException">No card has a DPI output, or the card cannot be used.</exception>
    public static DpiConnector Find(SystemFiles files, Func<string, IDeviceFile> open)
    {
        var fault = DpiFaults.Missing;
        foreach (var path in files.List("/dev/dri", "card*"))
        {
            IDeviceFile? card = null;
            try
            {
                card = open(path);
                if (IsVc4(card) && FindOn(card) is { } connector)
                {
                    return connector;
                }
            }
            catch (Win32Exception error) when (card is null && error.NativeErrorCode is Errno.AccessDenied or Errno.NotPermitted)
            {
                fault = DpiFaults.Forbidden(path, files);
            }
            catch (Win32Exception error)
            {
                fault = error.NativeErrorCode == Errno.Busy ? DpiFaults.Desktop : DpiFaults.From(error);
            }

            card?.Dispose();
        }

        throw new DeviceException(fault);
    }

    private static bool IsVc4(IDeviceFile card)
    {
        var name = stackalloc byte[LongestDriverName];
        var version = card.Ask(Drm.GetVersion, new Drm.Version { Name = name, NameLength = LongestDriverName });
        var length = (int)Math.Min(version.NameLength, LongestDriverName);
        return new ReadOnlySpan<byte>(name, length).SequenceEqual("vc4"u8);
    }

    private static DpiConnector? FindOn(IDeviceFile card)
    {
        // Whoever opens a free card is its master already, so this call only tests that. If it fails, this file can never become master.
        card.Call(Drm.SetMaster, []);

        var crtcIds = stackalloc uint[MostIds];
        var connectorIds = stackalloc uint[MostIds];
        var request = new Drm.Resources
        {
            Crtcs = crtcIds,
            CrtcCount = MostIds,
            Connectors = connectorIds,
            ConnectorCount = MostIds,
        };
        var connectorCount = Math.Min(card.Ask(Drm.GetResources, request).ConnectorCount, MostIds);
        for (var index = 0; index < connectorCount; index++)
        {
            // The request has no room for modes. That makes the driver probe the connector and read its 24-bit format,
            // without which the pins would be mixed up.
            var encoderId = 0u;
            var connectorRequest = new Drm.Connector
            {
                Id = connectorIds[index],
                Encoders = &encoderId,
                EncoderCount = 1,
            };
            var connector = card.Ask(Drm.GetConnector, connectorRequest);
            if (connector.Type != Drm.DpiConnector)
            {
                continue;
            }

            var possibleCrtcs = card.Ask(Drm.GetEncoder, new Drm.Encoder(encoderId)).PossibleCrtcs;
            if (possibleCrtcs != 0)
            {
                var firstPossibleCrtc = crtcIds[uint.TrailingZeroCount(possibleCrtcs)];
                return new DpiConnector(card, connector.Id, firstPossibleCrtc, ListsModes: connector.ModeCount > 0);
            }
        }

        return null;
    }
}
