using System.ComponentModel;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Dpi;

/// <summary>
/// The port for the pins of a Zero 2 W, Pi 3 or Pi 4. It has two pictures, and the one that is showing goes out again and again.
/// A write draws the hidden picture and returns when that one is showing, so nothing is ever drawn on a picture that is going out.
/// </summary>
internal sealed unsafe class DpiPort : IPinPort
{
    private static readonly TimeSpan LongestFlip = TimeSpan.FromSeconds(1);

    private readonly DpiConnector _connector;
    private readonly PixelClockMonitor _clockMonitor = new();
    private readonly List<Picture> _pictures = [];
    private DpiFormat _format;
    private int _hiddenIndex = 1;

    private DpiPort(DpiConnector connector, DpiFormat format)
    {
        _connector = connector;
        _format = format;
    }

    public Trouble? Warning => _clockMonitor.Warning ?? (_connector.ListsModes ? DpiFaults.ListsMode : null);

    private IDeviceFile Card => _connector.Card;

    /// <exception cref="DeviceException">The pins cannot be driven, or cannot be driven safely.</exception>
    public static DpiPort Open(DpiFormat format, SystemFiles files, Func<string, IDeviceFile> open)
    {
        var connector = DpiConnector.Find(files, open);
        if (connector.ListsModes && files.HasTextConsole)
        {
            connector.Card.Dispose();
            throw new DeviceException(DpiFaults.ConsoleOnPins);
        }

        var port = new DpiPort(connector, format);
        try
        {
            port.Start();
            return port;
        }
        catch (Win32Exception error)
        {
            port.Dispose();
            throw new DeviceException(DpiFaults.From(error));
        }
    }

    public bool TryLoad(PinFormat format)
    {
        if (format is not DpiFormat next || next.Mode != _format.Mode)
        {
            return false;
        }

        _format = next;
        return true;
    }

    public void Write(ReadOnlySpan<byte> frame)
    {
        var picture = _pictures[_hiddenIndex];
        Draw(frame, picture);
        var flip = Show(picture);
        _hiddenIndex = 1 - _hiddenIndex;
        _clockMonitor.NoteFlip(flip, _format);
    }

    public void Dispose()
    {
        try
        {
            // Removing a picture lets it finish, and then leaves the pins low. Only then may the clock stop, or a pin could stay high.
            foreach (var picture in _pictures)
            {
                Card.Ask(Drm.RemoveFramebuffer, picture.Id);
            }

            Card.Ask(Drm.SetCrtc, new Drm.Crtc { Id = _connector.Crtc });
        }
        catch (Win32Exception)
        {
            // Closing the card removes what is left in the same way.
        }

        Card.Dispose();
    }

    private void Draw(ReadOnlySpan<byte> frame, Picture picture)
    {
        var pixels = new Span<byte>((void*)picture.Address, picture.Buffer.Pitch * picture.Buffer.Height);
        if (picture.DrawnBy != _format)
        {
            pixels.Clear();
            picture.DrawnBy = _format;
        }

        _format.Draw(frame, pixels, picture.Buffer.Pitch);
    }

    /// <summary>Asks the driver to show a picture, and waits until it has begun to.</summary>
    private Drm.FlipEvent Show(Picture picture)
    {
        try
        {
            Card.Ask(Drm.PageFlip, new Drm.Flip(_connector.Crtc, picture.Id, Drm.FlipWithEvent));
            var flip = default(Drm.FlipEvent);
            var bytesRead = Card.Read(new Span<byte>(&flip, sizeof(Drm.FlipEvent)), LongestFlip + _format.Duration);
            if (bytesRead == 0)
            {
                throw new DeviceException(DpiFaults.Hung);
            }

            return flip;
        }
        catch (Win32Exception error)
        {
            throw new DeviceException(DpiFaults.From(error));
        }
    }

    /// <summary>Makes the two pictures and sets the display mode. A new picture is dark, so this puts no pulse on the pins.</summary>
    private void Start()
    {
        var mode = _format.Mode;
        _pictures.Add(NewPicture(mode.Width, mode.Height));
        _pictures.Add(NewPicture(mode.Width, mode.Height));

        var width = (ushort)mode.Width;
        var height = (ushort)mode.Height;
        var totalWidth = (ushort)(width + DpiMode.BlankPixels);
        var totalHeight = (ushort)(height + DpiMode.BlankLines);
        var connectorId = _connector.Id;
        var request = new Drm.Crtc
        {
            Id = _connector.Crtc,
            Connectors = &connectorId,
            ConnectorCount = 1,
            Framebuffer = _pictures[0].Id,
            HasMode = 1,
            Kilohertz = (int)Math.Round(mode.Clock.Hz / 1000),
            Horizontal = new(Visible: width, SyncStart: width, SyncEnd: totalWidth, Total: totalWidth),
            Vertical = new(Visible: height, SyncStart: (ushort)(height + 1), SyncEnd: (ushort)(height + 2), Total: totalHeight),
            Flags = Drm.PositiveSyncs,
        };
        Card.Ask(Drm.SetCrtc, request);
    }

    private Picture NewPicture(int width, int height)
    {
        var buffer = Card.Ask(Drm.CreateDumb, new Drm.Dumb(height, width, BitsPerPixel: 32));
        var mapping = Card.Ask(Drm.MapDumb, new Drm.DumbMap(buffer.Handle));
        var address = Card.Map(mapping.Offset, (int)buffer.Bytes);
        var request = new Drm.Framebuffer
        {
            Width = width,
            Height = height,
            Format = Drm.Xrgb8888,
            Handle = buffer.Handle,
            Pitch = buffer.Pitch,
        };
        var framebuffer = Card.Ask(Drm.AddFramebuffer, request);
        return new Picture(framebuffer.Id, buffer, address);
    }

    /// <param name="Id">The ID of its framebuffer.</param>
    /// <param name="Address">Where its buffer is mapped in this process.</param>
    private sealed record Picture(uint Id, Drm.Dumb Buffer, nint Address)
    {
        /// <summary>The format that drew on it last. Another format must clear it first, because it may not cover the same cells.</summary>
        public DpiFormat? DrawnBy { get; set; }
    }
}
