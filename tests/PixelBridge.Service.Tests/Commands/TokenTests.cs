using System.Net;
using System.Text.RegularExpressions;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Cli.Commands;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Tests;

public sealed class TokenTests : IDisposable
{
    private const int Black = 0;
    private const int White = 255;

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("", White, Black)]
    [InlineData("", Black, White)]
    [InlineData("1", White, Black)]
    public void On_a_dark_or_light_terminal_a_decoder_reads_the_link(string noColor, int ink, int paper)
    {
        _box.Start("'pixels': 1");
        var (screen, link) = (
            OnATerminal($"NO_COLOR={noColor}", "--host 192.0.2.7"),
            $"http://192.0.2.7:{_box.WebPort}/#token={_box.Token}"
        );
        Assert.StartsWith($"{_box.Token}\r\n", screen);
        Assert.Contains(link, screen);
        Assert.Equal(noColor.Length == 0, screen.Contains("\e[38", StringComparison.Ordinal));
        var picture = _box.Folder.Write("screen.pgm", Photograph(screen.Split("\r\n")[2..^2], ink, paper));
        Assert.Equal(link + "\n", Tools.Run("zbarimg", "--quiet", "--raw", "--nodbus", picture));
    }

    [Fact]
    public void The_code_and_its_link_fit_a_terminal_of_24_lines() =>
        Assert.InRange(QrCode.Lines($"http://192.168.100.100:65535/#token={new string('x', 24)}", inColor: true).Count(), 1, 22);

    [Fact]
    public void A_page_that_no_phone_can_reach_gets_no_code()
    {
        _box.Start("'pixels': 1");
        Assert.EndsWith(
            $"\r\n\r\nOnly this machine can reach the page. This opens it, unlocked:\r\n{_box.Url}#token={_box.Token}\r\n",
            OnATerminal("", "")
        );
        _box.Stop();
        _box.WebKeys = "'enabled': false";
        File.WriteAllText(_box.Path, _box.Config("'pixels': 1"));
        Assert.Contains("turns the page off", OnATerminal("", ""));
    }

    [Fact]
    public void The_link_is_for_Wi_Fi_first_and_for_the_address_that_the_page_has()
    {
        Link[] links =
        [
            Link("lo", 1, 127),
            Link("eth0", 2, 10),
            Link("eth1", 3, 11) with
            {
                IsUp = false,
            },
            Link("wlan0", 4, 12) with
            {
                SavesPower = false,
            },
        ];
        Assert.Equal(["12.0.0.1", "10.0.0.1"], TokenCommand.Hosts(IPAddress.IPv6Any, links));
        Assert.Equal(["10.0.0.1"], TokenCommand.Hosts(IPAddress.Parse("10.0.0.1"), links));
        Assert.Equal(["127.0.0.1"], TokenCommand.Hosts(IPAddress.Any, links[..1]));

        static Link Link(string name, int index, byte net) =>
            new(name, index, [], true, [new LinkAddress(HostAddress.FromBytes([net, 0, 0, 1]), default)]) { IsUp = true };
    }

    /// <summary>The lines as a terminal with these colours draws them, amid its background, as a PGM picture.</summary>
    private static string Photograph(string[] lines, int ink, int paper)
    {
        const int Scale = 4,
            Border = 6;
        var rows = new List<int[]>();
        foreach (var line in lines)
        {
            var (fore, back) = (ink, paper);
            var cells = new List<(int Upper, int Lower)>();
            foreach (Match part in Regex.Matches(line, @"\e\[38;5;(\d+);48;5;(\d+)m|\e\[0m|."))
            {
                if (part.Value is [var sign])
                {
                    cells.Add((sign is '▀' or '█' ? fore : back, sign is '▄' or '█' ? fore : back));
                }
                else
                {
                    (fore, back) = part.Groups[1].Success ? (Shade(part.Groups[1]), Shade(part.Groups[2])) : (ink, paper);
                }
            }

            rows.AddRange([.. cells.Select(cell => cell.Upper)], [.. cells.Select(cell => cell.Lower)]);
        }

        var size = (rows.Count + (2 * Border)) * Scale;
        var shades =
            from y in Enumerable.Range(0, size)
            from x in Enumerable.Range(0, size)
            select rows.ElementAtOrDefault((y / Scale) - Border) is { } row && (x / Scale) - Border is >= 0 and var at && at < row.Length
                ? row[at]
                : paper;
        return $"P2 {size} {size} 255\n{string.Join('\n', shades)}\n";

        static int Shade(Group color) => new Dictionary<string, int> { ["16"] = Black, ["231"] = White }[color.Value];
    }

    private string OnATerminal(string variables, string options) =>
        Tools
            .Run(
                "script",
                "--quiet",
                "--return",
                "--command",
                $"TERM=xterm LC_ALL=C.UTF-8 {variables} STATE_DIRECTORY='{_box.State.Path}' '{AppContext.BaseDirectory}pixelbridge' token -c '{_box.Path}' {options}",
                "/dev/null"
            )
            .Replace("\e[?1h\e=", ""); // .NET sets the keypad's mode.
}
