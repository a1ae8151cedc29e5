using System.Text;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Cli.Commands;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Tests;

/// <summary>A folder that stands for a Pi's root, with outputs on the given devices and none of those there yet.</summary>
internal sealed class Card : IDisposable
{
    public const string Config = "boot/firmware/config.txt";
    public const string CommandLine = "boot/firmware/cmdline.txt";

    private readonly BridgePlan _plan;

    /// <param name="devices">Such as "0.0 3.0". The outputs are output1, output2 and so on.</param>
    public Card(int pi, string config, string devices = "0.0")
    {
        Files = new SystemFiles(Root.Path);
        Root.Write("sys/firmware/devicetree/base/model", $"Raspberry Pi {pi} Model B\0");
        Root.Write(
            "sys/firmware/devicetree/base/compatible",
            pi switch
            {
                3 => "brcm,bcm2837",
                4 => "brcm,bcm2711",
                _ => "brcm,bcm2712",
            }
        );
        Root.Write(Config, config);
        Root.Write(CommandLine, "rootwait\n");
        _plan = PlanFor(600, [.. devices.Split(' ').Select(device => $"/dev/spidev{device}")]);
    }

    public TempFolder Root { get; } = new();

    public SystemFiles Files { get; set; }

    public void Dispose() => Root.Dispose();

    public BridgePlan PlanFor(int pixels, params string[] devices)
    {
        var text = ConfigOf("", [.. devices.Select(device => $"'device': '{device}', 'pixels': {pixels}")]);
        return new PlanLoader(Files.ReadBoard(), Files).Load(Encoding.UTF8.GetBytes(text)).Plan!;
    }

    public Finding[] Findings(string topic) => [.. BoardCheck.Of(_plan, Files.ReadBoard(), Files).Where(finding => finding.Topic == topic)];

    public string Setup(BridgePlan? plan = null)
    {
        using var writer = new StringWriter();
        SetupCommand.Run(plan ?? _plan, Files.ReadBoard(), Files, () => true, writer);
        return writer.ToString();
    }

    public string Text(string file) => File.ReadAllText(Root[file]);

    /// <summary>Every file under /boot, with its text.</summary>
    public string[] Boot() =>
        [.. Directory.GetFiles(Root["boot"], "*", SearchOption.AllDirectories).Order().Select(file => $"{file}: {File.ReadAllText(file)}")];
}
