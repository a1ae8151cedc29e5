using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sacn;

namespace PixelBridge.Service.Cli.Demo;

/// <summary>Acts as a very small console. It sends one pattern on RGB pixels, 170 to a universe or 480 to a DDP packet.</summary>
internal sealed class TestSender(Transport transport, IPEndPoint destination, Universe first, int pixels) : IDisposable
{
    public const int ChannelsPerPixel = 3;

    private const int PixelsPerUniverse = 170;
    private const int PixelsPerDdpPacket = DdpWriter.MostData / ChannelsPerPixel;

    /// <summary>E1.31 asks for three packets that end a stream, in case some are lost.</summary>
    private const int TerminationRepeats = 3;

    // In Art-Net and DDP, the sequence number 0 means that packets are not numbered, so the numbers run from 1 to these.
    private const int LastArtNetSequence = 255;
    private const int LastDdpSequence = 15;

    private readonly Socket _socket = new(destination.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { EnableBroadcast = true };
    private readonly SourceId _id = new(transport, BitConverter.ToUInt128(Guid.NewGuid().ToByteArray()));
    private long _frames;

    public PatternKind Pattern { get; init; } = PatternKind.Rainbow;

    public Rgbw Color { get; init; } = Rgbw.White;

    public byte Priority { get; init; } = SacnReader.DefaultPriority;

    public int DdpOffset { get; init; }

    public Universe[] Universes { get; } =
    [.. Enumerable.Range(first.Number, (pixels + PixelsPerUniverse - 1) / PixelsPerUniverse).Select(number => new Universe(number))];

    /// <summary>Sends at least one frame, and at the end tells sACN receivers that the stream is over.</summary>
    /// <returns>The number of frames that were sent.</returns>
    public static long Run(TestSender[] senders, double framesPerSecond, CancellationToken stop)
    {
        var clock = Stopwatch.StartNew();
        var frames = 0L;
        var isStopped = false;
        while (!isStopped)
        {
            foreach (var sender in senders)
            {
                sender.SendFrame(clock.Elapsed);
            }

            frames++;
            var secondsToNextFrame = (frames / framesPerSecond) - clock.Elapsed.TotalSeconds;
            isStopped = stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Max(0, secondsToNextFrame)));
        }

        foreach (var sender in senders)
        {
            sender.EndStream(clock.Elapsed);
        }

        return frames;
    }

    public void Dispose() => _socket.Dispose();

    private void SendFrame(TimeSpan now)
    {
        if (transport == Transport.Ddp)
        {
            SendDdp(now);
        }
        else
        {
            SendUniverses(now, terminated: false);
        }

        _frames++;
    }

    /// <summary>Only sACN has a way to say that a stream has ended.</summary>
    private void EndStream(TimeSpan now)
    {
        if (transport != Transport.Sacn)
        {
            return;
        }

        for (var repeat = 0; repeat < TerminationRepeats; repeat++)
        {
            SendUniverses(now, terminated: true);
            _frames++;
        }
    }

    private void SendDdp(TimeSpan now)
    {
        Span<byte> buffer = stackalloc byte[DdpWriter.MostData];
        Span<byte> packet = stackalloc byte[DdpPacket.HeaderSize + DdpWriter.MostData];
        var sequence = (byte)((_frames % LastDdpSequence) + 1);
        for (var firstPixel = 0; firstPixel < pixels; firstPixel += PixelsPerDdpPacket)
        {
            var offset = DdpOffset + (ChannelsPerPixel * firstPixel);
            var endsFrame = firstPixel + PixelsPerDdpPacket >= pixels;
            var length = DdpWriter.Write(packet, offset, sequence, endsFrame, Paint(buffer, firstPixel, now));
            _socket.SendTo(packet[..length], destination);
        }
    }

    private void SendUniverses(TimeSpan now, bool terminated)
    {
        Span<byte> buffer = stackalloc byte[Universe.Slots];
        Span<byte> packet = stackalloc byte[SacnReader.DataHeaderSize + Universe.Slots];
        for (var index = 0; index < Universes.Length; index++)
        {
            var levels = Paint(buffer, index * PixelsPerUniverse, now);
            var length =
                transport == Transport.Sacn
                    ? WriteSacn(packet, Universes[index], levels, terminated)
                    : WriteArtNet(packet, Universes[index], levels);
            _socket.SendTo(packet[..length], destination);
        }
    }

    private int WriteSacn(Span<byte> packet, Universe universe, ReadOnlySpan<byte> levels, bool terminated)
    {
        var data = new DmxPacket
        {
            Source = _id,
            Universe = universe,
            Slots = levels,
            Name = "PixelBridge test sender"u8,
            Priority = Priority,
            Sequence = (byte)_frames,
            Terminated = terminated,
        };
        return SacnWriter.Write(packet, data);
    }

    private int WriteArtNet(Span<byte> packet, Universe universe, ReadOnlySpan<byte> levels)
    {
        var sequence = (byte)((_frames % LastArtNetSequence) + 1);
        return ArtDmxWriter.Write(packet, universe, sequence, levels);
    }

    /// <summary>Draws the pattern into the buffer, from the given pixel until the buffer is full or the pixels end.</summary>
    /// <returns>The part of the buffer that was filled.</returns>
    private Span<byte> Paint(Span<byte> buffer, int firstPixel, TimeSpan now)
    {
        var count = Math.Min(buffer.Length / ChannelsPerPixel, pixels - firstPixel);
        for (var index = 0; index < count; index++)
        {
            var color = TestPattern.ColorOf(Pattern, Color, 0, firstPixel + index, pixels, now);
            var channels = buffer[(ChannelsPerPixel * index)..];
            channels[0] = color.R;
            channels[1] = color.G;
            channels[2] = color.B;
        }

        return buffer[..(ChannelsPerPixel * count)];
    }
}
