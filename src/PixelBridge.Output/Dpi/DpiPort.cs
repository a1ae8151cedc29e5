using System.ComponentModel;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Dpi;

/// <summary>
/// The pins of a Zero 2 W, Pi 3 or Pi 4. The picture that is showing goes out again and again. A write draws the hidden one,
/// and returns when that has taken its place, so nothing is ever drawn on a picture that is showing.
/// </summary>
internal sealed unsafe class DpiPort : IPinPort
{
    /// <summary>Far beyond a crystal's error, and about the narrowest margin that a plan leaves.</summary>
    private const double ClockTolerance = 0.02;

    private static readonly TimeSpan LongestFlip = TimeSpan.FromSeconds(1);

    private readonly DpiConnector _connector;
    private readonly List<Picture> _pictures = [];
    private DpiFormat _format;
    private int _hidden = 1;
    private Drm.Flipped? _timedFrom;
    private Trouble? _wrongClock;

    private DpiPort(DpiConnector connector, DpiFormat format) => (_connector, _format) = (connector, format);

    public Trouble? Warning => _wrongClock ?? (_connector.ListsModes ? DpiFaults.ListsMode : null);

    private IDeviceFile Card => _connector.Card;

    /// <exception cref="DeviceException">The pins cannot be driven, or not safely.</exception>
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
        var picture = _pictures[_hidden];
        var pixels = new Span<byte>((void*)picture.Address, picture.Dumb.Pitch * picture.Dumb.Height);
        if (picture.DrawnBy != _format)
        {
            pixels.Clear();
            picture.DrawnBy = _format;
        }

        _format.Draw(frame, pixels, picture.Dumb.Pitch);
        var flipped = default(Drm.Flipped);
        try
        {
            Card.Ask(Drm.PageFlip, new Drm.Flip(_connector.Crtc, picture.Id, Drm.FlipWithEvent));
            if (Card.Read(new Span<byte>(&flipped, sizeof(Drm.Flipped)), LongestFlip + _format.Duration) == 0)
            {
                throw new DeviceException(DpiFaults.Hung);
            }
        }
        catch (Win32Exception error)
        {
            throw new DeviceException(DpiFaults.From(error));
        }

        _hidden = 1 - _hidden;
        CheckClock(flipped);
    }

    // Removing a picture lets it finish, and then leaves the pins low. Only then may the clock stop, or a pin could stay high.
    public void Dispose()
    {
        try
        {
            _pictures.ForEach(picture => Card.Ask(Drm.RemoveFramebuffer, picture.Id));
            Card.Ask(Drm.SetCrtc, new Drm.Crtc { Id = _connector.Crtc });
        }
        catch (Win32Exception)
        {
            // Closing the card removes what is left in the same way.
        }

        Card.Dispose();
    }

    // A new picture is dark, so the mode is set with no pulse on the pins.
    private void Start()
    {
        var (clock, width, height) = _format.Mode;
        _pictures.Add(NewPicture(width, height));
        _pictures.Add(NewPicture(width, height));
        var connector = _connector.Id;
        var line = (ushort)(width + DpiMode.BlankPixels);
        Card.Ask(
            Drm.SetCrtc,
            new Drm.Crtc
            {
                Id = _connector.Crtc,
                Connectors = &connector,
                ConnectorCount = 1,
                Framebuffer = _pictures[0].Id,
                HasMode = 1,
                Kilohertz = (int)Math.Round(clock.Hz / 1000),
                Horizontal = new((ushort)width, (ushort)width, line, line),
                Vertical = new((ushort)height, (ushort)(height + 1), (ushort)(height + 2), (ushort)(height + DpiMode.BlankLines)),
                Flags = Drm.PositiveSyncs,
            }
        );
    }

    private Picture NewPicture(int width, int height)
    {
        var dumb = Card.Ask(Drm.CreateDumb, new Drm.Dumb(height, width, BitsPerPixel: 32));
        var framebuffer = new Drm.Framebuffer
        {
            Width = width,
            Height = height,
            Format = Drm.Xrgb8888,
            Handle = dumb.Handle,
            Pitch = dumb.Pitch,
        };
        var address = Card.Map(Card.Ask(Drm.MapDumb, new Drm.DumbMap(dumb.Handle)).Offset, (int)dumb.Bytes);
        return new Picture(Card.Ask(Drm.AddFramebuffer, framebuffer).Id, dumb, address);
    }

    /// <summary>The driver changes a clock that it cannot make without a word, so the refreshes are timed, a second or more at a time.</summary>
    private void CheckClock(Drm.Flipped now)
    {
        var from = _timedFrom ??= now;
        var seconds = now.Seconds - from.Seconds + (((double)now.Microseconds - from.Microseconds) / 1e6);
        if (seconds >= 1)
        {
            var speed = (now.Refreshes - from.Refreshes) * _format.Duration.TotalSeconds / seconds;
            _wrongClock =
                Math.Abs(speed - 1) <= ClockTolerance
                    ? null
                    : _wrongClock ?? DpiFaults.WrongClock(speed * _format.Clock.Hz, _format.Clock.Hz);
            _timedFrom = now;
        }
    }

    private sealed record Picture(uint Id, Drm.Dumb Dumb, nint Address)
    {
        public DpiFormat? DrawnBy { get; set; }
    }
}
