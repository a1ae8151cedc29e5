using System.Buffers.Binary;
using PixelBridge.Service.Cli;
using PixelBridge.Service.Cli.Commands;
using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Tests;

/// <summary>Doctor and setup for strings on the header's pins.</summary>
public class PinSetupTests
{
    private const string Overlay = "dtoverlay=vc4-kms-dpi-generic,rgb888,hactive=16000";
    private const string Pinned = "core_freq=500\ncore_freq_min=500\n";

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void Setup_gives_the_header_to_dpi_once_and_gives_it_back_for_spi(string end)
    {
        var before = (
            "dtparam=spi=on # pixels\ndtparam=spi\ndtparam=audio=on\nenable_uart=1\ninclude more.txt\ndtoverlay=vc4-kms-v3d\n" + Pinned
        ).Replace("\n", end);
        const string More = "dtparam=i2c_arm=on\ndtoverlay=w1-gpio\n";
        using var card = new Card(4, before);
        card.Root.Write("boot/firmware/more.txt", More);
        card.Root.Write(Card.CommandLine, "rootwait spidev.bufsiz=65536\n");

        Setup(card, "gpio10");
        Assert.Equal(
            ["dtparam=audio=on", "include more.txt", "dtoverlay=vc4-kms-v3d", "core_freq=500", "core_freq_min=500", "[all]", Overlay],
            Active(card)
        );
        Assert.Empty(Active(card, "boot/firmware/more.txt"));
        Assert.Equal("rootwait spidev.bufsiz=65536 drm_kms_helper.fbdev_emulation=0\n", card.Text(Card.CommandLine));
        Assert.Contains("need no change", Setup(card, "gpio10"));
        Assert.Contains("need no change", Setup(card, "virtual"));
        Assert.Contains("reboot", Finding(card, "gpio10", "DPI").Cure);

        Assert.Equal(Severity.Fault, Finding(card, "/dev/spidev0.0", "DPI").Level);
        Setup(card, "/dev/spidev0.0");
        Assert.Equal((before, More), (card.Text(Card.Config), card.Text("boot/firmware/more.txt")));
        Assert.Equal("rootwait spidev.bufsiz=65536\n", card.Text(Card.CommandLine));
    }

    [Fact]
    public void Setup_says_what_dpi_costs_before_it_asks()
    {
        using var card = new Card(3, "dtparam=audio=on\n");
        using var writer = new StringWriter();
        var boot = card.Boot();
        Assert.Throws<CommandException>(() =>
            SetupCommand.Run(card.PlanFor(1, "gpio4"), card.Files.ReadBoard(), card.Files, () => false, writer)
        );
        Assert.All(["SPI", "I2C", "UART", "HDMI", "add dtoverlay=vc4-kms-v3d"], word => Assert.Contains(word, writer.ToString()));
        Assert.Equal(boot, card.Boot());
    }

    [Fact]
    public void An_overlay_without_its_guard_is_a_fault_while_there_is_a_console_and_setup_replaces_it()
    {
        using var card = new Card(4, "dtoverlay=vc4-fkms-v3d\ndtoverlay=vc4-kms-dpi-generic,rgb888\n");
        card.Root.Write("sys/class/drm/card1-DPI-1/modes", "800x480\n");
        card.Root.Write("dev/dri/card1", "");
        Assert.Equal(Severity.Warning, Finding(card, "gpio4", "DPI").Level);
        card.Root.Write("sys/class/graphics/fb0/name", "vc4drmfb\n");
        Assert.Contains("console can draw", Finding(card, "gpio4", "DPI").Message);

        Setup(card, "gpio4");
        Assert.Equal(["[all]", "dtoverlay=vc4-kms-v3d", Overlay], Active(card));
        card.Root.Write("sys/class/drm/card1-DPI-1/modes", "");
        Assert.Equal((Severity.Ok, Severity.Ok), (Finding(card, "gpio4", "DPI").Level, Finding(card, "gpio4", "device").Level));
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData("graphical.target", true)]
    [InlineData("multi-user.target", false)]
    public void A_desktop_that_starts_at_boot_is_named(string? target, bool warns)
    {
        using var card = new Card(4, "");
        var units = Directory.CreateDirectory(card.Root["etc/systemd/system"]).FullName;
        File.CreateSymbolicLink($"{units}/display-manager.service", "/lib/systemd/system/lightdm.service");
        if (target is not null)
        {
            File.CreateSymbolicLink($"{units}/default.target", $"/lib/systemd/system/{target}");
        }

        Assert.Equal(warns, Findings(card, "gpio4").Any(finding => finding.Message.Contains("desktop")));
    }

    [Fact]
    public void On_a_pi_5_only_what_has_a_strings_pin_is_turned_off()
    {
        using var card = new Card(5, "dtparam=spi=on\ndtparam=i2c_arm=on\ndtoverlay=w1-gpio,gpiopin=17\ndtoverlay=hifiberry-dac\n");
        Assert.Equal(
            "Pixels may go dark at any time, because dtoverlay=w1-gpio,gpiopin=17 gives GPIO 17 (\"output1\") to the overlay w1-gpio.",
            Finding(card, "gpio17", "pins").Message
        );
        Setup(card, "gpio4", "gpio8", "gpio18");
        Assert.Equal(["dtparam=i2c_arm=on", "dtoverlay=w1-gpio,gpiopin=17"], Active(card));
        Assert.Equal("rootwait\n", card.Text(Card.CommandLine));
    }

    [Theory]
    [InlineData("pwm-2chan", "gpio19", true)]
    [InlineData("pwm-2chan,pin2=13", "gpio19", false)]
    [InlineData("i2c-gpio,i2c_gpio_sda=17", "gpio17", true)]
    [InlineData("i2c-gpio,i2c_gpio_sda=17", "gpio24", true)]
    [InlineData("i2c-gpio,i2c_gpio_sda=17", "gpio23", false)]
    public void Both_pins_of_an_overlay_are_found_where_its_parameters_put_them(string overlay, string device, bool clashes)
    {
        using var card = new Card(5, $"dtoverlay={overlay}\n");
        Assert.Equal(clashes, Findings(card, device).Any(finding => finding.Topic == "pins"));
    }

    [Fact]
    public void Another_user_of_pio_is_named_even_on_another_pin()
    {
        using var card = new Card(5, "dtoverlay=ws2812-pio,gpio=17\n");
        Assert.Contains("dtoverlay=ws2812-pio,gpio=17 also uses PIO", Finding(card, "gpio4", "PIO").Message);
    }

    [Fact]
    public void A_card_that_moves_to_a_pi_5_loses_the_dpi_lines()
    {
        using var card = new Card(5, $"dtoverlay=vc4-kms-v3d\n{Overlay}\n");
        Setup(card, "gpio4");
        Assert.Equal(["dtoverlay=vc4-kms-v3d"], Active(card));
    }

    [Theory]
    [InlineData("6.6.74+rpt-rpi-2712", "Warning")]
    [InlineData("6.12.19-v8+", "Warning")]
    [InlineData("6.12.47+rpt-rpi-2712", "Ok")]
    [InlineData("6.18.52+rpt-rpi-2712", "Warning")]
    [InlineData("6.18.60+rpt-rpi-2712", "Ok")]
    [InlineData("", "Unknown")]
    public void Kernels_with_known_trouble_are_named(string release, string level)
    {
        using var card = new Card(5, "");
        card.Root.Write("proc/sys/kernel/osrelease", $"{release}\n");
        Assert.Equal(level, $"{Finding(card, "gpio4", "kernel").Level}");
    }

    [Theory]
    [InlineData(1731369600, "Fault", "2024-11-12")]
    [InlineData(1732700000, "Ok", "2024-11-27")]
    public void The_eeproms_date_is_read_from_the_device_tree(uint seconds, string level, string date)
    {
        const string Stamp = "sys/firmware/devicetree/base/chosen/bootloader/build-timestamp";
        using var card = new Card(5, "");
        Assert.Equal(Severity.Unknown, Finding(card, "gpio4", "EEPROM").Level);
        card.Root.Write(Stamp, "");
        File.WriteAllBytes(card.Root[Stamp], BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(seconds)));
        Assert.Equal(level, $"{Finding(card, "gpio4", "EEPROM").Level}");
        Assert.Contains(date, Finding(card, "gpio4", "EEPROM").Message);
    }

    private static IEnumerable<Finding> Findings(Card card, string device) =>
        BoardCheck.Of(card.PlanFor(1, device), card.Files.ReadBoard(), card.Files);

    private static Finding Finding(Card card, string device, string topic) =>
        Assert.Single(Findings(card, device), finding => finding.Topic == topic);

    private static string Setup(Card card, params string[] devices) => card.Setup(card.PlanFor(1, devices));

    private static IEnumerable<string> Active(Card card, string file = Card.Config) =>
        card.Text(file).Split('\n', StringSplitOptions.TrimEntries).Where(line => line is not ("" or ['#', ..]));
}
