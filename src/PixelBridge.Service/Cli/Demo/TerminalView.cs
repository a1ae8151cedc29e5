using System.Text;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Cli.Demo;

/// <summary>Draws the outputs' pixels in place with 24-bit colour, or prints plain status lines.</summary>
internal sealed class TerminalView(TextWriter writer, bool inColor) : IDisposable
{
    private const string HideCursor = "\e[?25l";
    private const string ShowCursor = "\e[?25h";
    private const string CutLongLines = "\e[?7l";
    private const string WrapLongLines = "\e[?7h";
    private const string ResetColor = "\e[0m";
    private const string ClearRestOfLine = "\e[K";
    private const string ClearRestOfScreen = "\e[J";

    private const int BytesPerPixel = 3;
    private const int PixelsInPlainLine = 4;
    private const int DefaultColumns = 80;

    /// <summary>The drawing leaves this many lines free above it, so that the page's address stays in view even if it wraps.</summary>
    private const int LinesAbove = 5;

    private int _linesDrawn;

    public TimeSpan Interval => TimeSpan.FromMilliseconds(inColor ? 40 : 1000);

    public void Draw(IReadOnlyList<OutputSnapshot> outputs)
    {
        var lines = new List<string>();
        foreach (var output in outputs)
        {
            var rgb = new byte[output.Plan.Map.LitPixels * BytesPerPixel];
            PixelReadout.ToRgb(output.Plan, output.Pixels.Span, rgb);
            var status =
                $"{output.Name}: {output.Plan.Settings.Chip.Name}, "
                + $"{Words.Count(output.Plan.Map.LitPixels, "pixel")}, {Words.Kebab(output.State)}, "
                + $"{Words.Count(output.Totals.FramesOut, "frame")}";
            var pixels = rgb.Chunk(BytesPerPixel).ToArray();
            if (inColor)
            {
                lines.Add(status);
                lines.AddRange(Rows(output.Plan, pixels));
                lines.Add("");
            }
            else
            {
                var firstPixels = pixels.Take(PixelsInPlainLine).Select(pixel => $"#{Convert.ToHexStringLower(pixel)}");
                writer.WriteLine($"{status}, showing {string.Join(' ', firstPixels)} ...");
            }
        }

        if (inColor)
        {
            DrawInPlace(lines);
        }
    }

    public void Dispose()
    {
        if (inColor)
        {
            writer.Write(ShowCursor);
        }
    }

    private static IEnumerable<string> Rows(OutputPlan output, byte[][] pixels)
    {
        var columns = Console.WindowWidth > 1 ? Console.WindowWidth - 1 : DefaultColumns;
        var pixelsBefore = 0;
        foreach (var segment in output.Settings.Segments)
        {
            // A character is about twice as tall as it is wide, so a matrix takes two characters for each pixel.
            var isMatrix = segment.Zigzag > 1;
            var pixelsPerRow = isMatrix ? segment.Zigzag : columns;
            var cell = isMatrix ? "██" : "█";
            foreach (var row in pixels.Skip(pixelsBefore).Take(segment.Pixels).Chunk(pixelsPerRow))
            {
                yield return string.Concat(row.Select(pixel => SetColor(pixel) + cell));
            }

            pixelsBefore += segment.Pixels;
        }
    }

    private static string SetColor(byte[] rgb) => $"\e[38;2;{rgb[0]};{rgb[1]};{rgb[2]}m";

    private static string MoveUp(int lines) => $"\e[{lines}F";

    /// <summary>Draws over the last drawing. Long lines are cut, because a line that wrapped would spoil the count of lines.</summary>
    private void DrawInPlace(List<string> lines)
    {
        var room = Console.WindowHeight > LinesAbove ? Console.WindowHeight - LinesAbove : lines.Count;
        var shown = lines.Take(room).ToArray();
        var text = new StringBuilder(HideCursor + CutLongLines);
        if (_linesDrawn > 0)
        {
            text.Append(MoveUp(_linesDrawn));
        }

        foreach (var line in shown)
        {
            text.Append(line).Append(ResetColor + ClearRestOfLine).Append('\n');
        }

        text.Append(ClearRestOfScreen + WrapLongLines);
        writer.Write(text.ToString());
        _linesDrawn = shown.Length;
    }
}
