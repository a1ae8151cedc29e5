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

/// <summary>A very small console: one pattern on RGB pixels, 170 to a universe or 480 to a DDP block.</summary>
internal sealed class TestSender(Transport transport, IPEndPoint to, Universe first, int pixels) : IDisposable
{
    private const int PixelsPerUniverse = 170;

    private readonly Socket _socket = new(to.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { EnableBroadcast = true };
    private readonly SourceId _id = new(transport, BitConverter.ToUInt128(Guid.NewGuid().ToByteArray()));
    private long _frames;

    public PatternKind Pattern { get; init; } = PatternKind.Rainbow;

    public Rgbw Color { get; init; } = Rgbw.White;

    public byte Priority { get; init; } = SacnReader.DefaultPriority;

    public int DdpOffset { get; init; }

    public Universe[] Universes { get; } =
    [.. Enumerable.Range(first.Number, (pixels + PixelsPerUniverse - 1) / PixelsPerUniverse).Select(number => new Universe(number))];

    /// <summary>Sends at least one frame, and at the end tells sACN receivers that the stream is over.</summary>
    /// <returns>The number of frames.</returns>
    public static long Run(TestSender[] senders, double framesPerSecond, CancellationToken stop)
    {
        var (clock, frames) = (Stopwatch.StartNew(), 0L);
        do
        {
            Array.ForEach(senders, sender => sender.Send(clock.Elapsed, last: false));
        } while (!stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Max(0, (++frames / framesPerSecond) - clock.Elapsed.TotalSeconds))));

        for (var repeat = 0; repeat < 3; repeat++)
        {
            Array.ForEach(senders, sender => sender.Send(clock.Elapsed, last: true));
        }

        return frames;
    }

    public void Dispose() => _socket.Dispose();

    private void Send(TimeSpan now, bool last)
    {
        if (last && transport != Transport.Sacn)
        {
            return;
        }

        if (transport == Transport.Ddp)
        {
            SendBlocks(now);
        }
        else
        {
            SendUniverses(now, last);
        }

        _frames++;
    }

    private void SendBlocks(TimeSpan now)
    {
        Span<byte> levels = stackalloc byte[DdpWriter.MostData];
        Span<byte> packet = stackalloc byte[DdpPacket.HeaderSize + DdpWriter.MostData];
        for (var start = 0; start < pixels; start += levels.Length / 3)
        {
            var push = start + (levels.Length / 3) >= pixels;
            var length = DdpWriter.Write(packet, DdpOffset + (3 * start), (byte)((_frames % 15) + 1), push, Paint(levels, start, now));
            _socket.SendTo(packet[..length], to);
        }
    }

    /// <returns>The part of the levels that the pixels from this one on have filled.</returns>
    private Span<byte> Paint(Span<byte> levels, int start, TimeSpan now)
    {
        var count = Math.Min(levels.Length / 3, pixels - start);
        for (var pixel = 0; pixel < count; pixel++)
        {
            var color = TestPattern.ColorOf(Pattern, Color, 0, start + pixel, pixels, now);
            (levels[3 * pixel], levels[(3 * pixel) + 1], levels[(3 * pixel) + 2]) = (color.R, color.G, color.B);
        }

        return levels[..(3 * count)];
    }

    private void SendUniverses(TimeSpan now, bool last)
    {
        Span<byte> levels = stackalloc byte[Universe.Slots];
        Span<byte> packet = stackalloc byte[SacnReader.DataHeaderSize + Universe.Slots];
        foreach (var (index, universe) in Universes.Index())
        {
            var data = new DmxPacket
            {
                Source = _id,
                Universe = universe,
                Slots = Paint(levels, index * PixelsPerUniverse, now),
                Name = "PixelBridge test sender"u8,
                Priority = Priority,
                Sequence = (byte)_frames,
                Terminated = last,
            };
            var length =
                transport == Transport.Sacn
                    ? SacnWriter.Write(packet, data)
                    : ArtDmxWriter.Write(packet, universe, (byte)((_frames % 255) + 1), data.Slots);
            _socket.SendTo(packet[..length], to);
        }
    }
}
