using System.Text;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Cli;
using PixelBridge.Service.Cli.Commands;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Tests;

/// <summary>Doctor and setup, on a folder that stands for a Pi's root.</summary>
public sealed class DoctorTests : IDisposable
{
    private const string Pinned = "core_freq=500\ncore_freq_min=500\n";
    private const string BootConfig = "boot/firmware/config.txt";
    private const string CommandLine = "boot/firmware/cmdline.txt";

    private readonly TempFolder _root = new();
    private readonly SystemFiles _files;

    public DoctorTests()
    {
        _files = new SystemFiles(_root.Path);
        Model("Raspberry Pi 4 Model B Rev 1.4", "bcm2711");
        _root.Write("dev/spidev0.0", "");
        _root.Write("sys/class/spi_master/spi0/device/dma:tx", "");
        _root.Write("sys/module/spidev/parameters/bufsiz", "65536\n");
        _root.Write("proc/sys/net/core/rmem_max", "212992\n");
        _root.Write(BootConfig, "dtparam=spi=on\n" + Pinned);
        _root.Write(CommandLine, "rootwait spidev.bufsiz=65536\n");
    }

    public void Dispose() => _root.Dispose();

    [Fact]
    public void A_healthy_board_is_all_ok_and_what_cannot_be_read_is_unknown()
    {
        Assert.All(Check(), finding => Assert.Equal(Severity.Ok, finding.Level));
        Array.ForEach(["boot", "proc", "sys/module"], folder => Directory.Delete(_root[folder], recursive: true));
        Assert.Equal(
            ["bufsiz", "core clock", "receive buffer"],
            Check()
                .Where(finding => finding.Level != Severity.Ok)
                .Select(finding => finding.Level == Severity.Unknown ? finding.Topic : "fault")
        );
    }

    [Theory]
    [InlineData("", "Fault")]
    [InlineData("core_freq=500\n", "Fault")]
    [InlineData("#core_freq_min=500\n", "Fault")]
    [InlineData("core_freq_min=500\r\n", "Ok")]
    [InlineData("core_freq_fixed=1\n", "Ok")]
    [InlineData("force_turbo=1\n", "Ok")]
    [InlineData("hdmi_enable_4kp60=1\ncore_freq_min=500\n", "Fault")]
    [InlineData(Pinned + "core_freq_min=200\n", "Fault")]
    [InlineData("[pi4]\n" + Pinned, "Ok")]
    [InlineData("[cm4]\n" + Pinned, "Fault")]
    [InlineData("[pi400]\n" + Pinned, "Fault")]
    [InlineData("[pi3]\n[pi4]\n" + Pinned, "Ok")]
    [InlineData("[none]\n[pi4]\n" + Pinned, "Fault")]
    [InlineData("[none]\n[all]\n" + Pinned, "Ok")]
    [InlineData("[gpio4=1]\n[pi4]\n" + Pinned, "Unknown")]
    [InlineData("include extra.txt\n", "Ok")]
    [InlineData("[pi5]\ninclude extra.txt\n", "Fault")]
    [InlineData("include config.txt\n", "Fault")]
    public void The_core_clock_is_read_as_the_firmware_would(string config, string level)
    {
        _root.Write(BootConfig, config);
        _root.Write("boot/firmware/extra.txt", Pinned);
        Assert.Equal(level, Finding("core clock").Level.ToString());
    }

    [Fact]
    public void A_zero_2_obeys_its_own_sections_and_is_pinned_at_250()
    {
        Model("Raspberry Pi Zero 2 W Rev 1.0", "bcm2837");
        _root.Write(BootConfig, "[pi3]\ncore_freq_fixed=1\n");
        Assert.Equal([new AddLine("core_freq=250"), new AddLine("core_freq_min=250")], Finding("core clock").BootChanges);
        _root.Write(BootConfig, "[pi02]\ncore_freq_fixed=1\n");
        Assert.Equal(Severity.Ok, Finding("core clock").Level);
    }

    [Fact]
    public void Buses_are_judged_by_what_they_can_carry()
    {
        Assert.Contains("cannot carry a single-wire signal", Finding("bus", "'device': '/dev/spidev1.0', 'pixels': 1").Message);
        Assert.DoesNotContain(
            Check("'device': '/dev/spidev1.0', 'pixels': 1, 'chip': 'apa102'"),
            finding => finding.Topic is "bus" or "core clock"
        );
        Assert.Equal(Severity.Warning, Finding("DMA", "'device': '/dev/spidev3.0', 'pixels': 1").Level);
        var missing = Finding("device", "'device': '/dev/spidev4.0', 'pixels': 1");
        Assert.Contains("header pin 31", missing.Message);
        Assert.Equal([new AddLine("dtoverlay=spi4-1cs")], missing.BootChanges);
        Assert.Contains("net.core.rmem_max=", Finding("receive buffer", "'pixels': 17000").Cure);
    }

    [Theory]
    [InlineData(1.01, "auto", "Ok", "no pause")]
    [InlineData(1.13, "auto", "Fault", "breaks compact")]
    [InlineData(1.13, "byte-aligned", "Ok", "idles one clock")]
    [InlineData(2.5, "auto", "Fault", "2.5 times too long")]
    public void The_best_of_several_writes_shows_gaps_and_a_scaled_clock(double ratio, string symbols, string level, string words)
    {
        var format = (SingleWireFormat)Plan($"'device': '/dev/spidev0.0', 'pixels': 1, 'symbols': '{symbols}'").Buses[0].Format;
        using var port = new TimedPort(ratio);
        var finding = ClockProbe.Measure("a", format, port, 65536, _files.ReadBoard(), port.Time);
        Assert.Equal(level, finding.Level.ToString());
        Assert.Contains(words, finding.Message);
    }

    [Fact]
    public void A_port_is_fine_when_free_or_the_services_own()
    {
        _root.Write(
            "proc/net/udp",
            "sl local rem st tx tr re uid timeout inode\n1: 00000000:1936 00000000:0000 "
                + "07 0:0 0:0 0 0 0 111 2\n2: 00000000:15C0 00000000:0000 07 0:0 0:0 0 0 0 222 2\n"
        );
        _root.Write("proc/net/tcp", "1: 0100007F:1F90 0100007F:9999 06 0:0 0:0 0 0 0 0 2\n");
        _root.Write("proc/7/cmdline", "/usr/bin/pixelbridge\0run\0");
        Directory.CreateDirectory(_root["proc/7/fd"]);
        File.CreateSymbolicLink(_root["proc/7/fd/5"], "socket:[222]");
        var check = new PortCheck(_files);
        Assert.Equal([Severity.Fault, Severity.Ok, Severity.Ok], check.Of(Plan()).Select(finding => finding.Level));
        Assert.True(check.IsServiceRunning(Plan()));
    }

    [Theory]
    [InlineData("tcp", "0100007F", "192.0.2.2:8080", false)]
    [InlineData("tcp", "020200C0", "192.0.2.2:8080", true)]
    [InlineData("tcp", "00000000", "192.0.2.2:8080", true)]
    [InlineData("tcp", "0100007F", ":8080", true)]
    [InlineData("tcp6", "00000000000000000000000001000000", "0.0.0.0:8080", false)]
    [InlineData("tcp6", "0000000000000000FFFF0000020200C0", "192.0.2.2:8080", true)]
    [InlineData("tcp6", "00000000000000000000000000000000", "127.0.0.1:8080", true)]
    public void A_port_is_taken_only_by_a_socket_whose_address_overlaps(string table, string held, string listen, bool taken)
    {
        _root.Write("proc/net/tcp", "");
        _root.Write($"proc/net/{table}", $"1: {held}:1F90 00000000:0000 0A 0:0 0:0 0 0 0 111 2\n");
        var plan = PlanOf(ConfigOf($"'web': {{ 'listen': '{listen}' }}", "'pixels': 1"));
        Assert.Equal(taken ? Severity.Warning : Severity.Ok, new PortCheck(_files).Of(plan)[^1].Level);
    }

    [Theory]
    [InlineData(6454, "'universe': 1", "Fault")]
    [InlineData(6454, "'ddpChannel': 1", "Warning")]
    [InlineData(32320, "'universe': 1", "Fault")]
    public void A_port_that_is_taken_is_a_fault_if_an_output_needs_it(int port, string address, string level)
    {
        _root.Write("proc/net/udp", $"1: 00000000:{port:X4} 00000000:0000 07 0:0 0:0 0 0 0 111 2\n");
        var plan = PlanOf(ConfigOf("'shows': { 'multiSync': true }", $"'pixels': 1, {address}"));
        Assert.Equal(level, $"{new PortCheck(_files).Of(plan).Single(finding => finding.Message.Contains($"{port} is in use")).Level}");
    }

    [Fact]
    public void Setup_readies_a_fresh_card_once_and_keeps_backups()
    {
        const string Stock = "#dtparam=spi=on\r\n# caf\u00e9\r\n[cm4]\r\notg_mode=1";
        File.Delete(_root["dev/spidev0.0"]);
        Array.ForEach(["sys/module", "sys/class"], folder => Directory.Delete(_root[folder], recursive: true));
        File.WriteAllText(_root[BootConfig], Stock, Encoding.Latin1);
        _root.Write(CommandLine, "console=tty1 rootwait\n");

        Assert.Throws<CommandException>(() => Setup(agrees: false));
        Assert.Equal(Stock, Text(BootConfig));
        Assert.Contains("Now reboot", Setup());
        Assert.Contains("need no change", Setup());
        Assert.Equal(
            Stock + "\r\n\r\n[all]\r\n# Added by pixelbridge setup\r\ndtparam=spi=on\r\ncore_freq=500\r\ncore_freq_min=500\r\n",
            Text(BootConfig)
        );
        Assert.Equal("console=tty1 rootwait spidev.bufsiz=65536\n", Text(CommandLine));
        Assert.Equal(
            (Stock, "console=tty1 rootwait\n"),
            (Text(BootConfig + ".pixelbridge-1.bak"), Text(CommandLine + ".pixelbridge-1.bak"))
        );
        Assert.Equal(4, Directory.GetFiles(_root["boot/firmware"]).Length);
    }

    [Fact]
    public void Setup_replaces_a_small_bufsiz_in_place_and_leaves_a_damaged_file_alone()
    {
        _root.Write("sys/module/spidev/parameters/bufsiz", "4096\n");
        _root.Write(CommandLine, "");
        Assert.Contains("left alone", Assert.Throws<CommandException>(() => Setup()).Message);
        _root.Write(CommandLine, "a spidev.bufsiz=4096 b");
        Setup();
        Assert.Equal("a spidev.bufsiz=65536 b", Text(CommandLine));
    }

    private string Text(string file) => File.ReadAllText(_root[file], Encoding.Latin1);

    private string Setup(bool agrees = true)
    {
        using var writer = new StringWriter();
        SetupCommand.Run(Plan(), _files.ReadBoard(), _files, () => agrees, writer);
        return writer.ToString();
    }

    private void Model(string name, string chip)
    {
        _root.Write("sys/firmware/devicetree/base/model", name + "\0");
        _root.Write("sys/firmware/devicetree/base/compatible", $"raspberrypi,any\0brcm,{chip}\0");
    }

    private BridgePlan Plan(string? output = null) =>
        new PlanLoader(_files.ReadBoard(), _files)
            .Load(Encoding.UTF8.GetBytes(ConfigOf("", output ?? "'device': '/dev/spidev0.0', 'pixels': 600")))
            .Plan!;

    private Finding[] Check(string? output = null) => [.. BoardCheck.Of(Plan(output), _files.ReadBoard(), _files)];

    private Finding Finding(string topic, string? output = null) => Check(output).Single(finding => finding.Topic == topic);

    /// <summary>Only its third write is undisturbed.</summary>
    private sealed class TimedPort(double ratio) : IPixelPort
    {
        private int _writes;

        public FakeTimeProvider Time { get; } = new();

        public void Write(ReadOnlySpan<byte> frame)
        {
            Assert.False(frame.ContainsAnyExcept((byte)0));
            Time.Advance(TimeSpan.FromMicroseconds(frame.Length * 3.2 * ratio * (++_writes == 3 ? 1 : 1.7)));
        }

        public void Dispose() { }
    }
}
