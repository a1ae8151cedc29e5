using System.Globalization;
using System.Text;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Devices;

namespace PixelBridge.Service.Cli.Demo;

/// <summary>Draws the outputs' pixels in place with 24-bit colour, or prints plain status lines.</summary>
internal sealed class TerminalView(TextWriter writer, bool inColor) : IDisposable
{
    private const string Escape = "\e[";
    private const int PlainPixels = 4;

    /// <summary>Room for the page's address, even if it wraps.</summary>
    private const int LinesAbove = 5;

    private int _linesDrawn;

    public TimeSpan Interval => TimeSpan.FromMilliseconds(inColor ? 40 : 1000);

    public void Draw(LiveOutput[] outputs, TimeSpan now)
    {
        var lines = new List<string>();
        foreach (var output in outputs)
        {
            var rgb = new byte[output.Plan.Map.LitPixels * 3];
            PixelReadout.ToRgb(output.Plan, output.Pixels, rgb);
            var status =
                $"{output.Name}: {output.Plan.Settings.Chip.Name}, "
                + $"{Words.Count(output.Plan.Map.LitPixels, "pixel")}, {Words.Kebab(output.StateAt(now))}, "
                + $"{Words.Count(output.Engine.Counters.FramesOut, "frame")}";
            var first = rgb.Chunk(3).Take(PlainPixels).Select(pixel => $"#{Convert.ToHexStringLower(pixel)}");
            lines.AddRange(inColor ? [status, .. Rows(output, rgb), ""] : [$"{status}, showing {string.Join(' ', first)} ..."]);
        }

        if (!inColor)
        {
            lines.ForEach(writer.WriteLine);
            return;
        }

        // Back to the top of the last drawing, with the cursor hidden and long lines cut rather than wrapped.
        var shown = lines.Take(Console.WindowHeight > LinesAbove ? Console.WindowHeight - LinesAbove : lines.Count).ToArray();
        var (up, drawing) = (_linesDrawn > 0 ? $"{Escape}{_linesDrawn}F" : "", shown.Select(line => $"{line}{Escape}0m{Escape}K\n"));
        writer.Write($"{Escape}?25l{Escape}?7l{up}{string.Concat(drawing)}{Escape}J{Escape}?7h");
        _linesDrawn = shown.Length;
    }

    public void Dispose() => writer.Write(inColor ? $"{Escape}?25h" : "");

    private static IEnumerable<string> Rows(LiveOutput output, byte[] rgb)
    {
        var (columns, first) = (Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 80, 0);
        foreach (var segment in output.Plan.Settings.Segments)
        {
            // A character is about twice as tall as wide, so a matrix takes two for each pixel.
            var (width, cell) = segment.Zigzag > 1 ? (segment.Zigzag, "██") : (columns, "█");
            foreach (var row in rgb.Chunk(3).Skip(first).Take(segment.Pixels).Chunk(width))
            {
                yield return row.Aggregate(
                        new StringBuilder(),
                        (line, pixel) => line.Append(CultureInfo.InvariantCulture, $"{Escape}38;2;{pixel[0]};{pixel[1]};{pixel[2]}m{cell}")
                    )
                    .ToString();
            }

            first += segment.Pixels;
        }
    }
}
